"""Composition of power series mod any q. docs/reference/finite-rings.md has the format."""
