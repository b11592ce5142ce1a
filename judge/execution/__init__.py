"""This package runs untrusted code in a sandbox, under limits, and knows nothing of problems.

    judge (sandbox) -> supervisor -> launcher -> one process for each run

The supervisor is trusted: it measures, kills and reports. The launcher is a shell for a program,
and `function_host` for a function. It gives up its rights once and then forks each run, which the
supervisor adopts as its own child. A run stops itself when it is ready; the supervisor then reads
the clocks, supplies the input, and lets it continue.
"""
