description: a short gate on all sixteen solutions, with limits far above their usual times
time_limit: 3s
memory_limit: 500MiB
tests:
  - path: ../../testdata/samples
  - {n: 256, shape: [dense, zero_slope, maximal]}
  - n: 1500
check:
  threshold: 15%
  budget: 10s
