"""This package finds a solution's language and files, and how it is built and started."""
