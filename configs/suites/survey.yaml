description: the sizes and limits of Ye Kai's survey
time_limit: 10s
memory_limit: 2048MiB
published: ../published.yaml
tests:
  - {n: 20000, count: 2, time_limit: 4s, memory_limit: 500MiB}
  - {n: [30000, 50000, 100000, 150000, 200000], count: 2}
quick:
  - {n: [500, 1000, 2000, 3000], count: 2}
