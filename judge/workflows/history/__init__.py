"""`polyjudge history`: the versions that a solution has had in a range of commits, timed now."""
