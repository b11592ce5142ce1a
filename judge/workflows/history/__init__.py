"""`polyjudge history` times the versions that a solution has had in a range of commits."""
