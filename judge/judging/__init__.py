"""This package judges one solution on one test, and computes the tests' answers the same way."""
