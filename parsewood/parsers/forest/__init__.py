"""The packed forest that every parser builds, and the passes over it."""
