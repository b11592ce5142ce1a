"""This module gives an interval for a ratio that stays valid if looked at after every pair.

The logarithms of the ratios are taken to be a centre m, plus noise of an unknown scale s. The noise
follows Student's t with three degrees of freedom, whose tails are so heavy that a run which the
machine held up counts for little. With L(m, s) the likelihood of the pairs so far, let

    E(m) = (the mean of L over a grid of centres and scales) / (the greatest L(m, s) over all s).

At the true centre, E is at most a likelihood ratio against the truth, which is a martingale. So by
Ville's inequality it ever reaches 1 / alpha with probability at most alpha. The interval holds the
centres at which it has never done so. It narrows the faster the better the ratios agree, and a
later outlier cannot widen it.

The mean is from Herbert Robbins, "Statistical methods related to the law of the iterated
logarithm". The maximum over the unknown scale is from Wasserman, Ramdas and Balakrishnan,
"Universal inference".
"""

from math import exp, log

import numpy as np

FREEDOM = 3
# Runs alone on a busy machine have a scale of about 0.1. A scale k times this one is allowed too,
# but then the chance of a miss may be k^4 times alpha. That is what lets two pairs decide a
# twofold gap.
WIDEST_USUAL_SCALE = 0.2

# They are 0.15% apart near a ratio of 1, and end at a millionfold.
_CENTRES = 0.05 * np.sinh(np.linspace(-6.3, 6.3, 421))
_SCALES = np.geomspace(0.004, 3.2, 16)[:, None]
_LOG_WEIGHTS = -4 * np.log(np.maximum(_SCALES / WIDEST_USUAL_SCALE, 1))
_LOG_TOTAL_WEIGHT = log(np.exp(_LOG_WEIGHTS).sum() * len(_CENTRES))


class ConfidenceSequence:
    """This keeps the evidence against each centre. It is first looked at after `fewest` ratios."""

    def __init__(self, fewest: int) -> None:
        self.count, self._fewest = 0, fewest
        self._log_likelihoods = _LOG_WEIGHTS + np.zeros_like(_CENTRES)  # by scale and centre
        self._log_evidence = self._strongest = np.full_like(_CENTRES, -np.inf)  # now, and ever

    def add(self, ratio: float) -> None:
        distances, logs = (log(ratio) - _CENTRES) / _SCALES, self._log_likelihoods
        logs -= (FREEDOM + 1) / 2 * np.log1p(distances**2 / FREEDOM) + np.log(_SCALES)
        logs -= logs.max()
        self.count += 1
        if self.count >= self._fewest:
            self._log_evidence = log(np.exp(logs).sum()) - _LOG_TOTAL_WEIGHT - logs.max(axis=0)
            self._strongest = np.maximum(self._strongest, self._log_evidence)

    def interval(self, alpha: float) -> tuple[float, float] | None:
        """Return the interval, or None while it has no ends.

        `alpha` is the accepted chance that it ever misses the true ratio.
        """
        [plausible] = np.nonzero(self._strongest < -log(alpha))
        if not len(plausible):  # the ratio has drifted, so what the first pairs ruled out is back
            [plausible] = np.nonzero(self._log_evidence < -log(alpha))
        if plausible[0] == 0 or plausible[-1] == len(_CENTRES) - 1:
            return None
        return exp(_CENTRES[plausible[0] - 1]), exp(_CENTRES[plausible[-1] + 1])
