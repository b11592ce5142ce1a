"""This package says what each solution should get at the gate, and checks that it does."""
