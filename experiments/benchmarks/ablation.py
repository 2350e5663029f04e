"""What each invented operator of a portfolio adds, on instances that synthesis never saw.

The portfolio solves whole, and without some of its operators. The reference operators solve as they
are, and with the portfolio's weights, so that a gain from the weights alone is not put down to
invention. `--added` gives them some of the portfolio's small moves. That raises the weight of small
moves too, so it is set against the reference operators with as much weight in all.
"""

import argparse
import statistics
import warnings
from pathlib import Path

from _results import Results
from _tables import EXPERIMENTS, print_table
from scipy.stats import wilcoxon
from synthesis_shipped import PROBLEMS, gaps

import pynoodle
from pynoodle._model.operator import relaxes

ADDED, AS_HEAVY = "Reference, with the added", "Reference, with their weight instead"


def reweighted(reference, portfolio, extra=0):
    """Small moves get the highest weight of the portfolio's small ones, and large ones likewise.

    The small ones also share the `extra` weight.
    """
    small = [each for each in reference if not relaxes(each.body)]

    def weight(own):
        most = max(each.weight for each in portfolio if relaxes(each.body) == relaxes(own.body))
        return round(most + extra / len(small), 2) if extra and own in small else most

    return text_of((each, weight(each)) for each in reference)


def text_of(weighted):
    return "".join(f"{each.source}\nweight({each.name}, {weight}).\n" for each, weight in weighted)


def sides(problem, given):
    reference, portfolio = problem.operators(), problem.operators(given.operators)
    yield "Reference", text_of((each, each.weight) for each in reference)
    yield "Reference, with the portfolio's weights", reweighted(reference, portfolio)
    if unknown := set(given.added).union(*given.without) - {each.name for each in portfolio}:
        raise SystemExit(f"the portfolio has no {min(unknown)}")
    if added := [(each, each.weight) for each in portfolio if each.name in given.added]:
        yield ADDED, reweighted(reference, portfolio) + text_of(added)
        yield AS_HEAVY, reweighted(reference, portfolio, sum(weight for _, weight in added))
    for names in [[], *given.without]:
        label = f"Without {', '.join(names)}" if names else "The portfolio"
        yield label, text_of((each, each.weight) for each in portfolio if each.name not in names)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds best-known.csv")
    parser.add_argument("problem", choices=PROBLEMS)
    parser.add_argument("operators", type=Path, help="the portfolio")
    parser.add_argument("--without", nargs="+", action="append", default=[], metavar="NAME")
    parser.add_argument("--added", nargs="+", default=[], metavar="NAME")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--runs", type=int, default=10)
    parser.add_argument("--results", type=Path, help="a file of runs to go on from")
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    results, problem = Results(given.results), pynoodle.load(EXPERIMENTS / f"{given.problem}.yaml")

    def gaps_of(text):
        key = text, given.seconds, given.runs
        return results.get(key, gaps, given.problem, problem.operators(source=text), given)

    def row(label, found):
        starts = range(0, len(found), given.runs)
        means = [statistics.fmean(found[at : at + given.runs]) for at in starts]
        chance = "" if found == whole else f"{wilcoxon(found, whole).pvalue:.2g}"
        return [label, *(f"{mean:.1f}" for mean in (*means, statistics.fmean(found))), chance]

    texts = dict(sides(problem, given))
    whole = gaps_of(texts["The portfolio"])
    header = ["Gap (%)", *PROBLEMS[given.problem][1].split(), "Mean", "p, against the portfolio"]
    print_table(header, (row(label, gaps_of(text)) for label, text in texts.items()))
    if given.added:
        chance = wilcoxon(gaps_of(texts[ADDED]), gaps_of(texts[AS_HEAVY])).pvalue
        print(f"\nThe added, against their weight alone: p = {chance:.2g}")


if __name__ == "__main__":
    main()
