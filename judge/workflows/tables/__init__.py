"""`tables` makes many runs, on this machine or a cluster, and keeps them in a journal."""
