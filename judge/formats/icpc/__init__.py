"""This is the Kattis (ICPC) format of problem packages. Start with `reading`."""
