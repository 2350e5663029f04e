import pytest
from support.engines import operator_of, shipped_operators, tsp

from pynoodle._model.operator import all_atoms
from pynoodle._model.printing import clause_text
from pynoodle._synthesis.propose.introns import analyse, ratios_of
from pynoodle._synthesis.propose.phenotype import PhenotypeReader
from pynoodle._synthesis.propose.vocabulary import vocabulary_of

ARC = "constraint(all_diff_next, T0, T1)"
LOOP = "(constraint(all_diff_next, T4, T1), swap_values(T1, T0), swap_values(T4, T0)))"
LISTING_1 = f"{ARC}, variable(D1, T2), variable(D3, T2), D2 < D3, iterate(T0, T3 - T4, {LOOP}"
LISTING_2 = f"{ARC}, iterate(T3 - T4, T0, {LOOP}"


def analysed(sentence):
    return analyse(PhenotypeReader(vocabulary_of([tsp(5)])).read(sentence))


def test_listing_1_prunes_to_listing_2():
    (first, ratios), (second, clean) = analysed(LISTING_1), analysed(LISTING_2)
    assert first == second
    assert [atom.kind for atom in all_atoms(first)] == [
        atom.kind for atom in all_atoms(shipped_operators("tsp")["two_opt"].body)
    ]
    assert clean == (1, 1, 1, 1)
    # Of 4 atoms with outputs, line 3's go unused; of 4 with inputs, line 4 lacks one; 5 of 8 act.
    assert ratios == (3 / 4, 3 / 4, 1, 5 / 8)
    assert ratios.phi_code == pytest.approx(25 / 32)


@pytest.mark.parametrize(
    ("sentence", "left", "ratios"),
    [
        (f"{ARC}, swap(T0, T0), swap(T0, T1)", f"{ARC}, swap(T0, T1)", (1, 1, 2 / 3, 2 / 3)),
        (f"{ARC}, swap(T0, T2), swap(T0, T1)", f"{ARC}, swap(T0, T1)", (1, 1 / 2, 1, 2 / 3)),
        (f"{ARC}, value(T0, D0), swap(T0, T1)", f"{ARC}, swap(T0, T1)", (1 / 2, 1, 1, 2 / 3)),
        (
            f"{ARC}, for_each(constraint(all_diff_next, T3, T3), (swap(T0, T1)))",
            "",
            (1, 1, 3 / 4, 0),
        ),
        (f"{ARC}, T0 \\= T1", "", (1, 1, 1, 0)),
        (f"{ARC}, iterate(T3-T4, T0, (T3 \\= T4))", "", (1, 1, 1, 0)),
        (f"{ARC}, iterate(T3-T4, T2, (swap(T3, T4)))", "", (1 / 2, 1 / 2, 1, 0)),
    ],
)
def test_each_fault_lowers_its_own_ratio(sentence, left, ratios):
    body, found = analysed(sentence)
    assert body == analysed(left)[0]
    assert found == pytest.approx(ratios)


def test_a_filter_stays_if_it_narrows_a_move():
    sentence = f"{ARC}, value(T0, D0), value(T1, D1), D0 < D1, swap(T0, T1)"
    assert [atom.kind for atom in analysed(sentence)[0]][-2:] == ["<", "swap"]
    assert analysed(sentence)[1] == (1, 1, 1, 1)


def test_what_a_loop_binds_is_free_after_it():
    body, _ = analysed(f"{ARC}, iterate(T3-T4, T0, (swap(T3, T4))), swap(T4, T1)")
    assert [atom.kind for atom in body] == ["constraint", "iterate"]
    assert operator_of(tsp(5), clause_text("m", body, tsp(5).model)).body


def test_a_union_has_the_mean_of_its_branches():
    source = f"neighbourhood(m) :- {ARC}, (swap(T0, T1) ; T0 \\= T1)."
    assert ratios_of(operator_of(tsp(5), source).body) == (1, 1, 1, 1 / 2)
