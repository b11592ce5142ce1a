"""This package decides which run comes next, runs solutions in pairs, and says which is faster."""
