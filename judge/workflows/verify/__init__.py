"""`verify` runs the gate on a library's verification files, each of which names its problem.

The files follow the rules of online-judge-tools' verification-helper and of competitive-verifier.
"""
