"""Quotients in Z[x]. docs/reference/integers.md has the format."""
