"""This folder comes first on a Python solution's module path, to supply `sitecustomize`."""
