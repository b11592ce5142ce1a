"""The library's public functions, which check their arguments and settle the trivial cases."""
