"""This package has what the built-in problems share. Start with `problem`."""
