"""The other operations on power series: elementary functions, reversion and iteration."""
