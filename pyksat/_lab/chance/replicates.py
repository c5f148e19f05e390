"""What several independent estimates of a chance say about it.

Each estimate is right on average. But one with too little effort is usually far too low, and very rarely far too high.
So their mean is trusted only if they lie close together, and close to those of a lower effort.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.special import logsumexp, stdtrit

from pyksat._lab.chance.calculation import Chance
from pyksat._lab.experiments.statistics import Floats

# Estimates lie close together if their standard deviation is at most this part of their mean.
MOST_SPREAD = 0.6
# A sum over several models is in doubt if their own spreads predict this many times as much.
MOST_PREDICTED = 1.3
# The largest of 32 normal numbers is about this many standard deviations above their median.
TOP_DEVIATIONS = 2.07
# Two efforts agree if their means are within this many standard errors.
AGREEMENT = 3
# The interval is called 95%. It is made for 99%, since the estimates are skewed and the run chooses when to stop.
QUANTILE = 0.995


class Replicates:
    """`logs` has natural logarithms of estimates of one `effort`: a row for each replicate, a column for each model."""

    def __init__(self, logs: Floats, effort: int) -> None:
        self.logs, self.effort = logs, effort
        self._totals: Floats = logsumexp(logs, axis=1)
        self._log_mean = float(logsumexp(self._totals)) - math.log(len(logs))
        self._reached = np.isfinite(logs).any(axis=0)
        self._error = _spread(self._totals) / math.sqrt(len(logs)) if self.reach_a_model else math.inf
        # Estimates that are all equal may still have missed an event of about this chance.
        self._error_floor = 1 / (len(logs) * effort)

    @property
    def reach_a_model(self) -> bool:
        return bool(self._reached.any())

    @property
    def reach_every_model(self) -> bool:
        """Where none has, the chance may be 0, or may have been missed."""
        return bool(self._reached.all())

    def have_settled(self, before: Replicates) -> bool:
        """Whether their mean can be trusted. `before` had less effort."""
        if not (self.reach_a_model and before.reach_a_model):
            return False
        margin = AGREEMENT * math.hypot(self._error, before._error, self._error_floor)
        return _spread(self._totals) <= MOST_SPREAD and abs(self._log_mean - before._log_mean) <= margin

    def may_hide_a_model(self) -> bool:
        """Whether the estimates for some model spread so widely that they may be far too low to show in the sum.

        Logarithms that are normal with a deviation s have a mean that is e^(s^2 / 2) times their median.
        """
        if self.logs.shape[1] == 1:
            return False
        logs = np.where(np.isfinite(self.logs), self.logs, np.nan)[:, self._reached]
        medians = np.nanmedian(logs, axis=0)
        deviations = (np.nanmax(logs, axis=0) - medians) / TOP_DEVIATIONS
        predicted = logsumexp(medians + deviations**2 / 2, b=np.isfinite(logs).mean(axis=0))
        return bool(predicted > self._log_mean + math.log(MOST_PREDICTED))

    @property
    def half_width(self) -> float:
        """Of the interval of settled estimates, in bits."""
        return float(stdtrit(len(self.logs) - 1, QUANTILE)) * (self._error + self._error_floor) / math.log(2)

    def interval(self) -> Chance:
        """For settled estimates."""
        mean = self._log_mean / math.log(2)
        return Chance(min(mean - self.half_width, 0.0), min(mean, 0.0), min(mean + self.half_width, 0.0))

    def lower_bound(self) -> Chance:
        """Holds for any estimates that are right on average, by Markov's inequality.

        Their mean is over 50 times the chance in at most 2% of all runs. One is over 4 times the chance in at most a
        quarter, so their median is in at most 0.2%.
        """
        median = float(np.quantile(self._totals, 0.5, method="lower"))
        return Chance.at_least(min(max(self._log_mean - math.log(50), median - math.log(4)) / math.log(2), 0.0))


def _spread(logs: Floats) -> float:
    """The standard deviation of the estimates over their mean."""
    values = np.exp(logs - logs.max())
    return float(values.std(ddof=1) / values.mean())
