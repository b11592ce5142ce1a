"""Running untrusted code under limits. Nothing here knows what the code is for.

    judge (session) -> keeper -> launcher -> one process for each run

The keeper is trusted: it measures, kills and reports. The launcher, a shell or a warm Python
worker, is confined once and forks each run, which the keeper adopts. A run stops itself when it is
ready; the keeper then reads the clocks, supplies the input, and lets it continue.
"""
