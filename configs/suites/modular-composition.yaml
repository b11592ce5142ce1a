description: "f(g) mod h over Q(i), by degree and precision"
problem: modular-composition
time_limit: 10s
memory_limit: 2GiB
tests:
  - {n: [8, 16], bits: [256, 1024, 4096, 16384, 65536]}
  - {n: [32, 64], bits: [256, 1024, 4096, 16384]}
  - {n: [128, 256], bits: [256, 1024, 4096]}
quick:
  - {n: [4, 8, 16], bits: [256, 4096]}
check:
  expect: {horner: may_exceed, roots: may_exceed}
