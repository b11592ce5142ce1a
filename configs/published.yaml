source: 'Ye Kai, "Polynomial Composition: How Fast Can We Do It?" (2024), Tables 1 to 3'
setting: C++ with -O2 on Luogu
rows: [n = 20000, n = 30000, n = 50000, n = 100000, n = 150000, n = 200000]
time_limits: [4, 10, 10, 10, 10, 10]
# Mean seconds over the tests of each size; null is over the time limit.
seconds:
  naive/v1: [null, null, null, null, null, null]
  naive/v2: [null, null, null, null, null, null]
  naive/v3: [null, null, null, null, null, null]
  chunking/v1: [2.77, 4.88, null, null, null, null]
  chunking/v2: [1.83, 2.94, 8.31, null, null, null]
  chunking/v3: [1.22, 1.98, 5.59, null, null, null]
  brent_kung/v1: [null, 4.87, null, null, null, null]
  brent_kung/v2: [null, 5.56, null, null, null, null]
  brent_kung/v3: [3.22, 4.01, null, null, null, null]
  kinoshita_li/v1: [0.408, 0.538, 1.15, 3.08, 7.26, 7.50]
  kinoshita_li/v2: [0.357, 0.522, 1.11, 2.86, 6.23, 6.92]
  kinoshita_li/v3: [0.270, 0.400, 0.848, 2.25, 5.07, 5.56]
# Section 8.3. Each pair is [faster, slower]; a * stands for each of the survey's three versions.
versions: [v1, v2, v3]
findings:
  - claim: Naive is always the slowest, and Kinoshita-Li always the fastest
    pairs:
      - [kinoshita_li/*, chunking/*]
      - [kinoshita_li/*, brent_kung/*]
      - [kinoshita_li/*, naive/*]
      - [chunking/*, naive/*]
      - [brent_kung/*, naive/*]
  - claim: Brent-Kung never beats Chunking where both are within the limit
    pairs: [[chunking/*, brent_kung/*]]
    both_must_finish: true
    caveat: &own_code >-
      Ours follow the survey's steps and blocks, but in numba and on our own transform. So this run
      says whether the finding carries over, not what the survey's C++ did.
  - claim: Version 2 of Brent-Kung is slower than its version 1
    pairs: [[brent_kung/v1, brent_kung/v2]]
    caveat: *own_code
