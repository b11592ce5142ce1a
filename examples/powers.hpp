// What the C++ examples share: F(G) as a sum of powers of G, given a way to multiply.
#pragma once
#include <cstdint>
#include <iostream>
#include <vector>

using Word = std::uint64_t;
using Poly = std::vector<Word>;
constexpr Word P = 998244353;

inline Word power(Word base, Word exponent) {
    return exponent ? power(base * base % P, exponent / 2) * (exponent % 2 ? base : 1) % P : 1;
}

// `multiply(a, b)` is a * b mod x^a.size(), for a and b of the same size.
template <class Multiply>
void solve(Multiply multiply) {
    int n, m;
    std::cin >> n >> m;
    Poly f(n + 1), g(n + 1), power(n + 1), sum(n + 1);
    for (Word& coefficient : f) std::cin >> coefficient;
    for (int i = 0; i <= m; i++) std::cin >> g[i];
    power[0] = 1;
    for (Word coefficient : f) {
        for (int i = 0; i <= n; i++) sum[i] = (sum[i] + coefficient * power[i]) % P;
        power = multiply(power, g);
    }
    for (int i = 0; i <= n; i++) std::cout << sum[i] << (i < n ? ' ' : '\n');
}

// The schoolbook product, reduced after every `run` terms.
inline Poly schoolbook(const Poly& a, const Poly& b, std::size_t run) {
    Poly product(a.size());
    for (std::size_t k = 0; k < a.size(); k++) {
        for (std::size_t i = 0, terms = 0; i <= k; i++) {
            product[k] += a[i] * b[k - i];
            if (++terms == run) product[k] %= P, terms = 0;
        }
        product[k] %= P;
    }
    return product;
}
