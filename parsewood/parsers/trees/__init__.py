"""The tree type, and what is made from one tree: brackets, derivations and drawings."""
