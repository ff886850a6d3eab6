"""Running operations for clients: briefly in the web worker, and otherwise in child processes."""
