"""f(g) mod h over Z/q, for reduced coefficients, and an h whose last is a unit."""
