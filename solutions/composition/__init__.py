"""Our own methods for f(g) mod x^n. `fastest` chooses among them for the library."""
