"""This package makes a Dask cluster into a pool. Dask places the jobs, and again after a loss.

A job travels as hashes. A worker that lacks a file answers with the hashes that it needs, and gets
the job again with those files.
"""
