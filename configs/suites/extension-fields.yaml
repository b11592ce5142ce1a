description: "series over F_p[t]/(h), such as GF(2^8): Bernstein beside Horner and Kinoshita-Li"
problem: extension-fields
time_limit: 3s
memory_limit: 2GiB
tests:
  - {p: 2, h: "1 1 0 1 1 0 0 0 1", n: &sizes [30, 100, 300, 1000, 3000, 10000]}  # GF(2^8)
  - {p: 3, h: "1 2 0 0 0 1", n: *sizes}  # GF(3^5)
  - {p: 7, h: "0 0 6 0 1", n: *sizes}  # h = t^2 (t - 1)(t + 1), so the ring is no field
  - {p: 1000000007, h: "1 0 1", n: *sizes}  # GF(p^2); with p > n, Bernstein's method is Horner's
quick:
  - {p: 2, h: "1 1 0 1 1 0 0 0 1", n: [30, 300]}
  - {p: 3, h: "1 2 0 0 0 1", n: [30, 300]}
  - {p: 7, h: "0 0 6 0 1", n: [30, 300]}
  - {p: 1000000007, h: "1 0 1", n: [30, 300]}
check:
  expect: {horner: may_exceed, bernstein: may_exceed}
