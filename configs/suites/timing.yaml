description: one dense test at the full size of P5373, for `compare`
time_limit: 10s
memory_limit: 500MiB
tests:
  - n: 20000
