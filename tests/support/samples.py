"""A small file of each format, and ways to read and compare them."""

from functools import partial

import numpy as np
import pytest

from pynoodle._formats.instances import read_instance
from pynoodle._model.data import Decimals, Metric
from pynoodle._model.errors import InputError

ROSTER = """\
# café
SECTION_HORIZON
2
SECTION_SHIFTS
E,480,
L,420,E
SECTION_STAFF
A,E=2|L=1,900,400,2,1,1,1
SECTION_DAYS_OFF
A,1
SECTION_SHIFT_ON_REQUESTS
A,0,L,3
SECTION_COVER
0,E,1,100,1
0,L,0,100,1
1,E,0,100,1
1,L,1,100,1
"""
TSP = """\
NAME : café
TYPE : TSP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 6.5 1e1
EOF
"""

VRP = """\
COMMENT : café
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 6 8
DEMAND_SECTION
1 0
3 7
2 4
DEPOT_SECTION
1
-1
EOF
"""

COL = "c café\np edge 4 3\ne 1 2\ne 3 2\ne 4 1\n"

QAP = "2\n\n0 1\n2 0\n\n0 3\n4 0\n"

TTP = "0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0\n"

_ALL = 'teamGroups1="0" teamGroups2="0" type="HARD"'
ROBINX = (
    f"""\
<?xml version="1.0" encoding="UTF-8"?>
<Instance>
<Remarks>café</Remarks>
<Format><numberRoundRobin>2</numberRoundRobin><compactness>C</compactness></Format>
<AdditionalGames/>
<Objective>TR</Objective>
<Constraints>
<CapacityConstraints>
<CA3 intp="4" max="3" min="0" mode1="H" {_ALL}/>
<CA3 intp="4" max="3" min="0" mode1="A" {_ALL}/>
</CapacityConstraints>
<SE1 min="1" max="6" teamGroups="0" type="HARD"/>
</Constraints>
"""
    + "".join(f'<team id="{team}" teamGroups="0"/>\n' for team in range(4))
    + "".join(
        f'<distance team1="{a}" team2="{b}" dist="{10 * a + b}"/>\n'
        for b in range(4)
        for a in range(4)
        if a != b
    )
    + "</Instance>\n"
)

JSON = """\
{
  "n": 2,
  "café": [[1, 2],
           [3, 4]],
  "distance": {"metric": "EUC_2D", "points": [[0, 0], [3, 4.5]]}
}
"""

DZN = "% café\nn = 2;\ncost = [| 1, 2\n | 3, 4 |];\nopen = [true, false];\n"

SOLOMON = """\
café

VEHICLE
NUMBER     CAPACITY
  2         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0         0          0          0       100          0
    1      3         4          4          5        20          2
    2      1         1          7          0        50          3
"""

WINDOWS = VRP.replace("CVRP", "VRPTW").replace(
    "DEPOT_SECTION",
    "SERVICE_TIME : 2\nTIME_WINDOW_SECTION\n1 0 100\n2 5 20\n3 0 50\nDEPOT_SECTION",
)

SHOP = "# café\n2 2\n0 3 1 2\n1 4 0 1\n"

FLOW_SHOP = "2 2\n0 3 1 2\n0 4 1 1\n"

FLEXIBLE_SHOP = "2 2 1.5\n2 1 1 3 2 1 4 2 2\n1 2 2 5 1 6\n"

PROJECT = "3 2\n4 5\n2 1 0 2 2 3\n3 4 5 0\n1 0 2 0\n"

# Nothing in their content tells these from one another.
BARE_NUMBERS = ("jobshop", "flowshop", "flexible-jobshop", "patterson")

SAMPLES = {
    "solomon": ("a.txt", SOLOMON),
    "jobshop": ("a.txt", SHOP),
    "flowshop": ("a.txt", FLOW_SHOP),
    "flexible-jobshop": ("a.fjs", FLEXIBLE_SHOP),
    "patterson": ("a.rcp", PROJECT),
    "tsplib": ("a.tsp", TSP),
    "cvrplib": ("a.vrp", VRP),
    "dimacs": ("a.col", COL),
    "qaplib": ("a.dat", QAP),
    "ttp-matrix": ("a.txt", TTP),
    "robinx": ("a.xml", ROBINX),
    "rostering": ("a.txt", ROSTER),
    "json": ("a.json", JSON),
    "dzn": ("a.dzn", DZN),
}


def plain(data):
    """Data as lists and integers, which `==` can compare."""
    return {
        name: (value.kind, value.points.tolist())
        if isinstance(value, Metric)
        else (value.cells / 10**value.places).tolist()
        if isinstance(value, Decimals)
        else np.asarray(value).tolist()
        for name, value in data.items()
    }


def saved(folder, name, content):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read_as(format, folder, text):
    return plain(read_instance(saved(folder, "instance", text), format))


def assert_refused(path, line, cause, read=read_instance):
    with pytest.raises(InputError) as caught:
        read(path)
    assert cause in caught.value.cause, caught.value
    assert (caught.value.file, caught.value.line) == (str(path), line), caught.value


def assert_edit_refused(format, folder, old, new, line, cause):
    """The sample of a format is refused once its first `old` has become `new`."""
    name, text = SAMPLES[format]
    assert old in text
    read = partial(read_instance, format=format if format in BARE_NUMBERS else None)
    assert_refused(saved(folder, name, text.replace(old, new, 1)), line, cause, read)
