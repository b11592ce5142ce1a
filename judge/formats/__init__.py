"""This package knows the formats that others have defined, each in one module or package.

A reader of a problem's folder returns the plain data of `package`, so no other code needs to know
which format the problem came in.
"""
