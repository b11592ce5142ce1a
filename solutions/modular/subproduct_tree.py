"""Fast multipoint evaluation and interpolation, each in O(M(n) log n) operations on balls."""

from flint import acb, acb_poly

FEW_POINTS = 16  # at which Horner's rule is quicker than two more divisions


class Tree:
    """The product of x - point, and the same for the points at even and at odd places.

    With the points in order around the origin, each half then goes all the way round. Its product
    has small coefficients, where neighbours would give binomial ones and lose O(n) bits.
    """

    def __init__(self, points: list[acb]) -> None:
        self._points = points
        self._halves = [Tree(points[::2]), Tree(points[1::2])] if len(points) > 1 else []
        self.product: acb_poly = (
            self._halves[0].product * self._halves[1].product
            if self._halves
            else acb_poly([-points[0], 1])
        )

    def evaluate(self, a: acb_poly) -> list[acb]:
        if len(self._points) <= FEW_POINTS:
            return [a(point) for point in self._points]
        remainder, values = a % self.product, list(self._points)
        values[::2], values[1::2] = (half.evaluate(remainder) for half in self._halves)
        return values

    def combine(self, weights: list[acb]) -> acb_poly:
        """The sum of weight * product / (x - point)."""
        if not self._halves:
            return acb_poly(weights)
        even, odd = self._halves
        return even.combine(weights[::2]) * odd.product + odd.combine(weights[1::2]) * even.product
