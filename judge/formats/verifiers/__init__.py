"""These are the marks and settings of verification-helper and of competitive-verifier."""
