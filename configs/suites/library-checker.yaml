description: "Library Checker's format and limits: N up to 131072, G(0) = 0"
time_limit: 10s
memory_limit: 1024MiB
tests:
  - {format: library-checker, n: [1, 2, 3, 10, 256, 257]}
  - format: library-checker
    n: 8000
    shape: [dense, zero_slope, zero, high_valuation, sparse, short_f, maximal]
  - {format: library-checker, n: 8000, f: maximal, g: maximal_powers}
  - {format: library-checker, n: 65537}
  - {format: library-checker, n: 131072, shape: [dense, high_valuation, edge_answer]}
