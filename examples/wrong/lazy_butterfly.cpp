// Wrong: its butterflies skip their reductions, for which 32 bits have room in only three stages.
#include "../powers.hpp"

// The values at the powers of `root`. Each stage lets them grow by up to P.
std::vector<std::uint32_t> transform(const Poly& a, Word root) {
    if (a.size() == 1) return {std::uint32_t(a[0])};
    std::size_t half = a.size() / 2;
    Poly even(half), odd(half);
    for (std::size_t i = 0; i < half; i++) even[i] = a[2 * i], odd[i] = a[2 * i + 1];
    auto values = transform(even, root * root % P), right = transform(odd, root * root % P);
    values.resize(a.size());
    for (Word i = 0, x = 1; i < half; i++, x = x * root % P) {
        std::uint32_t product = x * right[i] % P;
        values[i + half] = values[i] + P - product, values[i] += product;
    }
    return values;
}

Poly multiply(Poly a, Poly b) {
    std::size_t length = a.size(), size = 1;
    if (length <= 32) return schoolbook(a, b, 18);
    while (size < 2 * length - 1) size *= 2;
    Word root = power(3, (P - 1) / size), scale = power(size, P - 2);
    a.resize(size), b.resize(size);
    auto left = transform(a, root), right = transform(b, root);
    for (std::size_t i = 0; i < size; i++) a[i] = Word(left[i]) * right[i] % P * scale % P;
    left = transform(a, power(root, P - 2));
    a.resize(length);
    for (std::size_t i = 0; i < length; i++) a[i] = left[i] % P;
    return a;
}

int main() { solve(multiply); }
