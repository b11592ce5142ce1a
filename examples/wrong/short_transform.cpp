// Wrong: the transform is sized by the product's degree, not its length. When n is a power of two,
// x^2n wraps around onto the constant term.
#include "../powers.hpp"

Poly transform(const Poly& a, Word root) {
    if (a.size() == 1) return a;
    std::size_t half = a.size() / 2;
    Poly even(half), odd(half), values(a.size());
    for (std::size_t i = 0; i < half; i++) even[i] = a[2 * i], odd[i] = a[2 * i + 1];
    even = transform(even, root * root % P), odd = transform(odd, root * root % P);
    for (Word i = 0, x = 1; i < a.size(); i++, x = x * root % P)
        values[i] = (even[i % half] + x * odd[i % half]) % P;
    return values;
}

Poly multiply(Poly a, Poly b) {
    std::size_t length = a.size(), size = 1;
    if (length <= 32) return schoolbook(a, b, 18);
    while (size < 2 * (length - 1)) size *= 2;
    Word root = power(3, (P - 1) / size), scale = power(size, P - 2);
    a.resize(size), b.resize(size);
    a = transform(a, root), b = transform(b, root);
    for (std::size_t i = 0; i < size; i++) a[i] = a[i] * b[i] % P * scale % P;
    a = transform(a, power(root, P - 2));
    a.resize(length);
    return a;
}

int main() { solve(multiply); }
