"""The tests behind the race and the confirmation, against SciPy's."""

import random

import pytest
from scipy import stats

from pynoodle._synthesis.learn.statistics import estimate, ranks_of, survivors


@pytest.mark.parametrize("seed", range(30))
def test_the_race_drops_entrants_only_when_friedmans_test_rejects(seed):
    chance = random.Random(seed)
    blocks = [[(round(chance.gauss(0.4 * e, 1)),) for e in range(4)] for _ in range(7)]
    ranks, columns = ranks_of(blocks), list(zip(*([v for (v,) in b] for b in blocks), strict=True))
    assert ranks.tolist() == [stats.rankdata([v for (v,) in b]).tolist() for b in blocks]
    left = survivors(ranks, 0.1)
    assert (len(left) < 4) == (stats.friedmanchisquare(*columns).pvalue < 0.1)
    assert ranks.sum(axis=0)[left[0]] == ranks.sum(axis=0).min()


@pytest.mark.parametrize("seed", range(40))
def test_the_interval_lies_above_zero_just_when_wilcoxons_test_says_so(seed):
    chance = random.Random(seed)
    gains = [chance.gauss(0.4, 1) for _ in range(chance.randrange(4, 20))]
    centre, low, high = estimate(gains, 0.8)
    assert low <= centre <= high
    assert (low > 0) == (stats.wilcoxon(gains, alternative="greater", method="exact").pvalue <= 0.1)
