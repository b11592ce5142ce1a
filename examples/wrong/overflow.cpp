// Wrong: 19 products overflow 64 bits, but only when all their factors are close to P - 1.
#include "../powers.hpp"

int main() {
    solve([](const Poly& a, const Poly& b) { return schoolbook(a, b, 19); });
}
