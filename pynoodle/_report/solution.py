"""The plot of a solution and of the search that found it."""

from collections.abc import Sequence

from pynoodle._model.layout import Values
from pynoodle._native.instance import Instance
from pynoodle._report import svg
from pynoodle._report.charts import line_chart
from pynoodle._report.pages import render
from pynoodle._report.pictures import solution_picture


def solution_svg(instance: Instance, values: Values) -> str:
    return svg.document(solution_picture(instance, values)[0])


def solution_html(
    instance: Instance,
    values: Values,
    facts: Sequence[tuple[str, str]],
    trace: Sequence[tuple[float, float]],
    seconds: float,
    whole_page: bool,
) -> str:
    """A page, or a fragment of one for a notebook."""
    picture, meaning = solution_picture(instance, values)
    chart = None
    if trace and instance.model.objective:
        ends = [*(at for at, _ in trace[1:]), max(seconds, trace[-1][0])]
        stairs = [
            (at, objective)
            for (began, objective), ended in zip(trace, ends, strict=True)
            for at in (began, ended)
        ]
        chart = line_chart({"best feasible objective": stairs}, "seconds")
    return render(
        "solution.html.j2" if whole_page else "plot.html.j2",
        name=instance.name,
        facts=facts,
        picture=picture,
        meaning=meaning,
        chart=chart,
    )
