description: "Luogu P10249: the samples, edge shapes, and n up to 200000"
time_limit: 10s
memory_limit: 2048MiB
tests:
  - path: ../../testdata/samples
  - n: [1, 2, 3, 255, 256, 257]
  - n: 1000
    shape: [zero_constant, zero_slope, constant, zero, high_valuation, sparse, short_f, maximal]
  - {n: 1000, m: [1, 30]}
  - n: [131071, 131072]
  - {n: 200000, m: 1}
  - {n: 200000, shape: [zero_slope, high_valuation, maximal]}
  - {n: 20000, shape: edge_answer}
  - {n: 20000, f: maximal, g: maximal_powers}
  - {n: 200000, count: 2}
