"""The HTTP service, its stores and jobs, and the command line."""
