"""The gate over a library's verification files, each of which names its own problem.

The rules are those of online-judge-tools' verification-helper and of competitive-verifier.
"""
