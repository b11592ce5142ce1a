"""`new` writes a working solution for the user to edit: a starter, or a built-in in one file."""
