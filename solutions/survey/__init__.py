"""The four algorithms, step by step as Ye Kai lists them in "Polynomial Composition: How Fast Can
We Do It?". They are versions 1 to 3, on which the survey's findings are tested, so none is tuned.
"""
