"""This package knows a solution's past: its commits, whether it has changed, and its receipts."""
