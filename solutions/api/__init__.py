"""The library's public functions, which check their arguments and settle the trivial cases.

Each imports its compiled form only when a call needs it, since that loads numba and the kernels.
"""
