"""A sweep is the work of `tables`: many jobs, run on a pool and kept in a journal."""
