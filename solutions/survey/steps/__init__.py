"""The steps that the algorithms share, with each other and with their tuned forms."""
