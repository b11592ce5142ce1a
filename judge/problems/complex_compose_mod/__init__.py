"""f(g) mod h over Q(i), to so many bits. docs/reference/composition-mod-h.md has the format."""
