"""The tests that tell a real difference between portfolios from chance."""

import itertools
import math
import statistics
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray


def ranks_of(standings: Sequence[Sequence[tuple[float, ...]]]) -> NDArray[np.float64]:
    """Within each block, from 1 for the least. Ties share their ranks."""
    return np.array(
        [
            [sum((other < own) + (other <= own) for other in block) / 2 + 0.5 for own in block]
            for block in standings
        ]
    )


def survivors(ranks: NDArray[np.float64], level: float) -> list[int]:
    """The entrants that are not shown to be worse than the best, the best first.

    This is F-race's test (Birattari et al., 2002): Friedman's, and then Conover's for each pair.
    """
    from scipy.special import chdtrc, stdtrit

    blocks, entrants = ranks.shape
    sums = ranks.sum(axis=0)
    order = sorted(range(entrants), key=lambda entrant: sums[entrant])
    spread = (ranks**2).sum() - blocks * entrants * (entrants + 1) ** 2 / 4
    if blocks < 2 or spread <= 0:
        return order
    statistic = (entrants - 1) * ((sums - sums.mean()) ** 2).sum() / spread
    if chdtrc(entrants - 1, statistic) >= level:
        return order
    freedom = (blocks - 1) * (entrants - 1)
    error = math.sqrt(max(0, 2 * (blocks * (ranks**2).sum() - (sums**2).sum()) / freedom))
    margin = stdtrit(freedom, 1 - level / 2) * error
    return [entrant for entrant in order if sums[entrant] - sums[order[0]] <= margin]


def estimate(values: Sequence[float], confidence: float) -> tuple[float, float, float]:
    """Hodges and Lehmann's centre of the values, and its interval by Wilcoxon's signed-rank test.

    Runs have heavy tails, which would swamp a mean. Too few values for that confidence give their
    whole range.
    """
    means = sorted((a + b) / 2 for a, b in itertools.combinations_with_replacement(values, 2))
    odds = np.ones(1)
    for rank in range(1, len(values) + 1):
        odds = (np.pad(odds, (0, rank)) + np.pad(odds, (rank, 0))) / 2
    beyond = max(0, int((odds.cumsum() <= (1 - confidence) / 2).sum()) - 1)
    return statistics.median(means), means[beyond], means[-1 - beyond]
