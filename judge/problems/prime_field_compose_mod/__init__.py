"""The problem `compose-mod` asks for f(g) mod h, with coefficients mod 998244353."""
