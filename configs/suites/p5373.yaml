description: "Luogu P5373: the samples, edge shapes, and n up to 20000"
time_limit: 4s
memory_limit: 500MiB
tests:
  - path: ../../testdata/samples
  - n: [1, 2, 3, 255, 256, 257]
  - n: 1000
    shape: [zero_constant, zero_slope, constant, zero, high_valuation, sparse, short_f, maximal]
  - {n: 1000, m: [1, 30]}
  - {n: 1000, f: maximal, g: maximal_powers}
  - {n: 1000, shape: maximal, g: zero_constant}
  - n: [16383, 16384]
  - {n: 20000, m: 1}
  - {n: 20000, shape: [zero_constant, zero_slope, high_valuation, maximal, near_maximal, edge_answer]}
  - {n: 20000, f: maximal, g: maximal_powers}
  - {n: 20000, count: 2}
