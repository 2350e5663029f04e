"""The rules of Curtois and Qu's rosters, checked apart from Noodle's model."""

import itertools

import numpy as np


def roster_cost(data, roster):
    """None if a hard rule is broken."""
    roster = np.asarray(roster)
    if not all(_is_allowed(data, person, row) for person, row in enumerate(roster)):
        return None
    cover = np.stack([(roster == kind).sum(axis=0) for kind in range(1, data["shifts"] + 1)], 1)
    short = data["need"] - cover
    requests = np.take_along_axis(data["penalty"], roster[..., None], 2).sum()
    return int(requests + np.where(short > 0, short * data["under"], -short * data["over"]).sum())


def _is_allowed(data, person, row):
    runs = [(works, len(list(days))) for works, days in itertools.groupby(row > 0)]
    shortest = {True: data["shortest_work"][person], False: data["shortest_rest"][person]}
    weekends = sum(row[day : day + 2].any() for day in range(5, len(row), 7))
    counts = np.bincount(row, minlength=data["shifts"] + 1)[1:]
    return (
        not row[data["day_off"][person] == 1].any()
        and not data["forbidden"][row[:-1], row[1:]].any()
        and (counts <= data["most_shifts"][person]).all()
        and data["least_minutes"][person]
        <= data["minutes"][row].sum()
        <= data["most_minutes"][person]
        and all(length <= data["longest_work"][person] for works, length in runs if works)
        and all(length >= shortest[bool(works)] for works, length in runs[1:-1])
        and weekends <= data["most_weekends"][person]
    )
