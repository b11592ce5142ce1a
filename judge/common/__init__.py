"""This package holds what every layer uses: errors, units, text, files, the cache and notices."""
