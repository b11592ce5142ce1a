"""This package reads suites: which solutions run on which tests, and what each should get."""
