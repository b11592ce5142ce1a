"""The definitions that the kernels are checked against, in NumPy alone."""
