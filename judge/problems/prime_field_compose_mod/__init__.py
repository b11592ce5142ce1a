"""f(g) mod h, mod 998244353."""
