import doctest
from pathlib import Path

import numpy as np
import pytest

from pynoodle.sequence import SequenceStore

ROUTES = [0, 4, 3, 1, 2, 5]


def test_the_manual():
    page = (Path(__file__).parents[2] / "docs/sequence-store.md").read_text("utf-8")
    examples = doctest.DocTestParser().get_doctest(page.replace("```", ""), {}, "page", None, 0)
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted
    assert not result.failed


def test_it_reads_like_a_list():
    store = SequenceStore(np.array([5, 7, 5, 9], np.uint8))
    assert (store[-1], store[np.int32(1)], store[::-2]) == (9, 7, [9, 7])
    assert (store.index(5), store.index(5, 1), store.count(5)) == (0, 2, 2)
    assert [value in store for value in (7, 8, "7", 2**70)] == [True, False, False, False]
    assert list(reversed(store)) == [9, 5, 7, 5]
    assert {store.snapshot()} == {SequenceStore(iter(store)).snapshot()}
    assert store.snapshot() != SequenceStore().snapshot()
    assert repr(SequenceStore(range(99))) == "SequenceStore([0, 1, 2, 3, 4, 5, ...])"


def test_explorers_and_invariants_outlive_their_store():
    store = SequenceStore([0, 2], vehicles=1)
    loads = store.track_loads([0, 10, 20])
    store.checkpoint()
    store.insert(1, 1)
    explorer = store.explorer(1)
    store.rollback()
    del store
    assert (explorer.previous().value, explorer.value, explorer.next().value) == (0, 1, 2)
    assert explorer.next().next() is None
    assert loads.value == [20]


def test_values_that_come_and_go_leave_the_rest_as_they_are():
    store, before = SequenceStore([7, 8]), SequenceStore([7, 8]).snapshot()
    for value in range(100, 500):
        store.insert(1, value)
        assert (store.positions(8), store.snapshot()[1]) == ([2], value)
        store.remove(1)
    assert store.snapshot() == before


def test_a_long_run_of_tentative_updates_rolls_back():
    store = SequenceStore(range(7))
    store.checkpoint()
    for _ in range(7 * 5000 + 1):
        store.move(0, 0, 6)
    assert list(store) == [1, 2, 3, 4, 5, 6, 0]
    store.rollback()
    assert list(store) == list(range(7))


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda s: s[6], IndexError, "position 6 is not in 0..5"),
        (lambda s: s[-7], IndexError, "position -7"),
        (lambda s: s.explorer(2**40), IndexError, "not in 0..5"),
        (lambda s: s.index(6), ValueError, "6 is not in the sequence"),
        (lambda s: s.insert(7, 6), IndexError, "not in 0..6"),
        (lambda s: s.insert(1, 6.0), TypeError, "must be an integer, not 6.0"),
        (lambda s: s.insert(1, 2**63), OverflowError, "64 bits"),
        (lambda s: s.insert(1, 4), ValueError, "node 4 is in the routes already"),
        (lambda s: s.insert(1, -1), ValueError, "negative"),
        (lambda s: s.insert(1, 7), ValueError, "beyond the 7 nodes"),
        (lambda s: s.insert(0, 6), ValueError, "nothing can go before"),
        (lambda s: s.remove(3), ValueError, "node 1 starts a route"),
        (lambda s: s.remove(-1), IndexError, "position -1"),
        (lambda s: s.move(2, 1, 4), IndexError, "last position 1 is not in 2..5"),
        (lambda s: s.move(1, 2, 2), ValueError, "inside the segment"),
        (lambda s: s.move(1, 2, 6), IndexError, "target position 6"),
        (lambda s: s.move(2, 5, 0), ValueError, "node 2 starts a route"),
        (lambda s: s.move(1, 2, -1), ValueError, "nothing can go before"),
        (lambda s: s.rollback(), RuntimeError, "no checkpoint"),
        (lambda s: s.release(), RuntimeError, "no checkpoint"),
        (lambda s: (s.checkpoint(), s.track_flipped()), RuntimeError, "while no checkpoint"),
        (lambda s: s.track_loads([1] * 5), ValueError, "node 5 is in the routes"),
        (lambda s: s.track_loads([1.5] * 6), TypeError, "must be an integer, not 1.5"),
        (lambda s: s.track_loads([2**62] * 6), OverflowError, "could overflow"),
        (lambda s: s.track_distance(np.full((6, 6), -(2**63))), OverflowError, "could overflow"),
        (lambda s: s.track_distance([[0, 0]] * 6), ValueError, "must be square"),
        (lambda s: s.track_distance([0] * 6), ValueError, "2 dimension"),
        (lambda s: s.track_distance([[0, 0]] * 6, metric="EUC_3D"), ValueError, "3 coordinates"),
        (lambda s: s.track_distance([[0, 0]] * 6, metric="L7"), ValueError, "unknown metric"),
        (lambda s: s.track_distance([[0, np.nan]] * 6, metric="GEO"), ValueError, "coordinate"),
        (lambda s: s.track_restrictions([(4, 3)]), ValueError, "vehicle 3 is not in 0..2"),
        (lambda s: SequenceStore().remove(0), IndexError, "empty"),
        (lambda s: SequenceStore([0]).track_loads([1]), ValueError, "vehicles=1"),
        (lambda s: SequenceStore([0]).vehicle_at(0), ValueError, "vehicles=1"),
        (lambda s: SequenceStore([1, 2**63]), OverflowError, "64 bits"),
        (lambda s: SequenceStore([1, "2"]), TypeError, "not '2'"),
        (lambda s: SequenceStore(piece_ratio=4), ValueError, "4% is 0.04"),
        (lambda s: SequenceStore(vehicles=-1), ValueError, "vehicles must be"),
        (lambda s: SequenceStore([3, 0], vehicles=1), ValueError, "must be first"),
        (lambda s: SequenceStore([0, 2, 1], vehicles=3), ValueError, "must come before 2"),
        (lambda s: SequenceStore([0, 2], vehicles=2), ValueError, "node 1 .* is missing"),
        (lambda s: SequenceStore([0, 2, 2], vehicles=1), ValueError, "twice"),
    ],
)
def test_refusals_change_nothing(call, error, cause):
    store = SequenceStore(ROUTES, vehicles=3)
    loads = store.track_loads(range(7))
    with pytest.raises(error, match=cause):
        call(store)
    assert (list(store), loads.value) == (ROUTES, [7, 1, 7])
