"""Batches that wait in Redis, cut into chunks for any number of workers to share."""
