"""Running operations for clients: the wired service, admission, deadlines and batches."""
