"""Files of routes with time windows, of shops and of projects."""

import pytest
from support.samples import (
    SAMPLES,
    WINDOWS,
    assert_edit_refused,
    assert_refused,
    plain,
    read_as,
    saved,
)
from support.saving import WAYS_TO_SAVE

from pynoodle._formats.instances import read_instance


def sample(format, folder):
    return read_as(format, folder, SAMPLES[format][1])


def test_shops_and_projects(tmp_path):
    shop = sample("jobshop", tmp_path)
    assert (shop["machine"], shop["duration"]) == ([[1, 2], [2, 1]], [[3, 2], [4, 1]])
    assert sample("flowshop", tmp_path)["duration"] == [[3, 2], [4, 1]]
    flexible = sample("flexible-jobshop", tmp_path)
    assert (flexible["job"], flexible["options"]) == ([1, 1, 2], [1, 2, 2])
    assert (flexible["machine"][1:], flexible["duration"][1:]) == (
        [[1, 2], [2, 1]],
        [[4, 2], [5, 6]],
    )
    project = sample("patterson", tmp_path)
    assert (project["capacity"], project["duration"]) == ([4, 5], [2, 3, 1])
    assert (project["demand"], project["precedes"]) == ([[1, 0], [4, 5], [0, 2]], [[1, 2], [1, 3]])


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_windows_as_people_save_them(tmp_path, way):
    found = read_instance(saved(tmp_path, "a.vrp", WAYS_TO_SAVE[way](WINDOWS)))
    assert plain(found) == read_as("cvrplib", tmp_path, WINDOWS)


@pytest.mark.parametrize(
    ("format", "old", "new", "line", "cause"),
    [
        ("jobshop", "1 4 0 1", "1 4 2 1", 4, "machine"),
        ("jobshop", "1 4 0 1", "1 4 0", 4, "duration"),
        ("jobshop", "0 3", "0 -3", 3, "below 0"),
        ("flowshop", "0 4 1 1", "1 4 0 1", 3, "order"),
        ("flexible-jobshop", "2 5 1 6", "3 5 1 6", 3, "machine"),
        ("patterson", "2 2 3\n", "2 2 4\n", 3, "successor"),
        ("solomon", "5        20", "25        20", 11, "closes before it opens"),
        ("solomon", "    2      1", "    3      1", 12, "expected customer 2"),
        ("solomon", " 7 ", " 11 ", 12, "demand"),
    ],
)
def test_faults_name_their_line(tmp_path, format, old, new, line, cause):
    assert_edit_refused(format, tmp_path, old, new, line, cause)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("2 5 20", "2 25 20", 17, "closes before it opens"),
        ("SERVICE_TIME : 2", "SERVICE_TIME : -2", 14, "not below 0"),
        ("SECTION\n1\n-1", "SECTION\n2\n-1", 19, "depots to be the first nodes"),
    ],
)
def test_faults_in_windows_name_their_line(tmp_path, old, new, line, cause):
    assert_refused(saved(tmp_path, "a.vrp", WINDOWS.replace(old, new)), line, cause)
