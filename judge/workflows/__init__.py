"""This package does the work of each command, once its options have been read."""
