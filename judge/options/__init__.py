"""This package declares the commands' options, as frozen values that the workflows are given.

`--help` imports it, so it imports nothing slow.
"""
