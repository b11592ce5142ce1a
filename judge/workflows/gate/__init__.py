"""The gate checks verdicts, and compares times with a baseline, for `check` and `verify`."""
