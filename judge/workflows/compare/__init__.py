"""This package measures which of two solutions is faster."""
