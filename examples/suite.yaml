# polyjudge check --suite examples/suite.yaml
description: the example solutions, on the small tests of p5373
time_limit: 4s
memory_limit: 500MiB
solutions:
  - library.py
  - schoolbook.cpp
  - wrong/assumes_zero_constant.py
  - wrong/divides_by_slope.py
  - wrong/overflow.cpp
  - wrong/short_transform.cpp
tests:
  - n: [1, 2, 3, 255, 256, 257]
  - {n: 100, shape: [zero_constant, zero_slope, maximal]}
check:
  expect:
    wrong/*: WA
