"""What runs the kernels: numba, the cache of compiled code, its self-check, and threads."""
