"""All of f(g) in Z[x]. docs/reference/integers.md has the format."""
