import random
import warnings

import pytest
from support.samples import (
    BARE_NUMBERS,
    JSON,
    SAMPLES,
    TSP,
    VRP,
    assert_refused,
    plain,
    read_as,
    saved,
)
from support.saving import WAYS_TO_SAVE

from pynoodle._formats.instances import FORMATS, read_instance
from pynoodle._model.errors import InputError, InputWarning

# The sample's two points are 5.41 apart.
pytestmark = pytest.mark.filterwarnings("ignore:.*5.41 becomes 5")


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
@pytest.mark.parametrize("format", FORMATS)
def test_files_as_people_save_them(tmp_path, format, way):
    name, text = SAMPLES[format]
    path = saved(tmp_path, f'l\'été "1" {name}', WAYS_TO_SAVE[way](text))
    named = format if format in BARE_NUMBERS else None
    assert plain(read_instance(path, named)) == read_as(format, tmp_path, text)


@pytest.mark.parametrize("case", [str.lower, str.upper])
@pytest.mark.parametrize("format", ["tsplib", "cvrplib", "dimacs", "robinx"])
def test_keywords_in_another_case(tmp_path, format, case):
    text = SAMPLES[format][1]
    changed = case(text.removeprefix('<?xml version="1.0" encoding="UTF-8"?>'))
    assert read_as(format, tmp_path, changed) == read_as(format, tmp_path, text)


@pytest.mark.parametrize("name", ["bare", "a.txt", "a.dat"])
@pytest.mark.parametrize("format", [each for each in FORMATS if each not in BARE_NUMBERS])
def test_content_shows_the_format(tmp_path, format, name):
    text = SAMPLES[format][1]
    assert plain(read_instance(saved(tmp_path, name, text))) == read_as(format, tmp_path, text)


def test_a_named_format_yields_only_to_json_and_dzn(tmp_path):
    assert read_instance(saved(tmp_path, "A.JSON.GZ", JSON), "tsplib")["n"] == 2
    assert read_instance(saved(tmp_path, "a.dzn", "n = 5"), "tsplib")["n"] == 5
    assert read_instance(saved(tmp_path, "a.col", TSP), "tsplib")["n"] == 3


@pytest.mark.parametrize("name", ["a.tsp", "a.atsp", "a.vrp", "a.col", "a.xml"])
@pytest.mark.parametrize("format", ["tsplib", "cvrplib", "dimacs", "robinx", "json"])
def test_content_outranks_the_extension(tmp_path, format, name):
    text = SAMPLES[format][1]
    assert plain(read_instance(saved(tmp_path, name, text))) == read_as(format, tmp_path, text)


@pytest.mark.parametrize("format", ["tsplib", "cvrplib"])
def test_keywords_tell_a_tour_from_routes(tmp_path, format):
    for text in (TSP, TSP.replace("TYPE : TSP\n", "")):
        assert list(read_as(format, tmp_path, text)) == ["n", "distance"]
    for text in (VRP, VRP.replace("TYPE : CVRP\n", ""), VRP.replace("CVRP", "TSP")):
        assert read_as(format, tmp_path, text)["demand"] == [0, 4, 7]


@pytest.mark.parametrize(
    ("old", "new", "doubt"),
    [
        ("EOF", "DEPOT_SECTION\n1\n-1", ":9: DEPOT_SECTION is unused"),
        ("EOF", "VEHICLES: 2", ":9: VEHICLES is unused"),
        (
            "EUC_2D",
            "EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION 1 2 3",
            ":7: the points are unused",
        ),
    ],
)
def test_what_a_tour_passes_over_gets_a_warning(tmp_path, old, new, doubt):
    with pytest.warns(InputWarning, match=doubt):
        assert read_as("tsplib", tmp_path, TSP.replace(old, new))["n"] == 3


def test_files_of_no_format(tmp_path):
    assert_refused(saved(tmp_path, "a.tsp", " \n"), None, "empty")
    assert_refused(saved(tmp_path, "a.md", "Dear reader"), None, "shows the format")
    assert_refused(tmp_path / "a.md", None, "unknown format", lambda p: read_instance(p, "tsp"))


@pytest.mark.filterwarnings("error")
def test_every_benchmark_file_reads(shared_data):
    kinds = {".tsp", ".atsp", ".vrp", ".col", ".dat", ".xml", ".txt", ".dzn"}
    folders = ("tsplib", "cvrplib", "dimacs", "qaplib", "ttp", "minizinc")
    files = (path for folder in folders for path in (shared_data / folder).rglob("*"))
    paths = [path for path in files if path.suffix in kinds]
    assert {path.suffix for path in paths} == kinds
    for path in paths:
        assert read_instance(path), path


@pytest.mark.parametrize("format", FORMATS)
def test_random_damage_gives_data_or_one_message(tmp_path, format):
    generator = random.Random(1)
    pieces = [*'[]{}|,;:=."-\n 019e', "", "nan", "1e999", "9" * 30, "²", "٣"]
    for _ in range(300):
        text = SAMPLES[format][1]
        for _ in range(generator.randint(1, 3)):
            at = generator.randrange(len(text))
            text = text[:at] + generator.choice(pieces) + text[at + generator.randint(0, 3) :]
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                assert isinstance(read_as(format, tmp_path, text), dict)
        except InputError as error:
            assert error.file
            assert "\n" not in str(error)
