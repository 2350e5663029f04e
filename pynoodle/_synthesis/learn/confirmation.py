"""Sets the chosen portfolio against the default, on runs that took no part in the choice."""

from collections.abc import Sequence

from pynoodle._model.results import Confirmation, Curves
from pynoodle._synthesis.learn.cases import Block
from pynoodle._synthesis.learn.runs import Run, standings
from pynoodle._synthesis.learn.statistics import estimate

CONFIDENCE, FEWEST_PAIRS = 0.8, 4
_MOMENTS = 60


def confirmation_of(blocks: Sequence[Block], pairs: Sequence[Sequence[Run]]) -> Confirmation:
    """Each pair is the portfolio's run and the default's. Fewer than four show nothing."""
    measure = "time" if _is_a_matter_of_time(blocks, pairs) else "objective"
    gains = [_gain(pair, block, measure) for block, pair in zip(blocks, pairs, strict=True)]
    gain, low, high = estimate(gains, CONFIDENCE)
    cases = {block.case.number: block for block in blocks}
    curves = [
        _curves(block, [p for b, p in zip(blocks, pairs, strict=True) if b.case is block.case])
        for block in cases.values()
    ]
    return Confirmation(low > 0, measure, gain, low, high, CONFIDENCE, len(pairs), curves)


def _is_a_matter_of_time(blocks: Sequence[Block], pairs: Sequence[Sequence[Run]]) -> bool:
    """Where the runs have an end to reach: any solution, or the optimum."""
    if blocks[0].case.plan.instance.model.objective:
        return all(block.case.optimum is not None for block in blocks)
    return any(not run.violation for pair in pairs for run in pair)


def _share(theirs: float, ours: float) -> float:
    return max(-1, min(1, (theirs - ours) / (max(abs(theirs), abs(ours)) or 1)))


def _gain(pair: Sequence[Run], block: Block, measure: str) -> float:
    ours, theirs = standings(pair, block.seconds)
    if ours[0] and theirs[0] and block.case.starts:
        return 0  # the run was too short for either
    if ours[0] or theirs[0]:
        return _share(theirs[0], ours[0])
    if measure == "objective":
        return _share(theirs[1], ours[1])
    end = block.case.optimum
    own, other = (run.settled_at if end in (None, run.objective) else run.seconds for run in pair)
    return _share(other, own)


def _curves(block: Block, pairs: Sequence[Sequence[Run]]) -> Curves:
    instance = block.case.plan.instance

    def median(runs: Sequence[Run]) -> list[tuple[float, float]]:
        """From when half of the runs have a solution."""
        points = []
        for step in range(1, _MOMENTS + 1):
            at = round(block.seconds * step / _MOMENTS, 5)
            reached = [run.objective_at(at if step < _MOMENTS else 2 * at) for run in runs]
            values = sorted(value for value in reached if value is not None)
            if len(values) > (middle := (len(runs) - 1) // 2):
                points.append(
                    (at, instance.model.objective_in_units(instance.model.sign * values[middle]))
                )
        return points

    ours, theirs = zip(*pairs, strict=True)
    return Curves(instance.name, block.seconds, len(pairs), median(ours), median(theirs))
