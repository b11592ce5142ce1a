// Right, and cubic: too slow for the full sizes. 64 bits hold 18 products.
#include "powers.hpp"

int main() {
    solve([](const Poly& a, const Poly& b) { return schoolbook(a, b, 18); });
}
