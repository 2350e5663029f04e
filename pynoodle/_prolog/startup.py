"""Starts SWI-Prolog without the user's init file, packs or personal library.

Both bridges start Prolog on import, with arguments of their own. But only the first start in a
process counts, so Noodle makes it just before.
"""

import ctypes
import locale
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from typing import NamedTuple

_ALONE = (
    *("-q", "-f", "none", "--no-packs", "--no-signals"),
    # Starting may load libraries before the goal below has run.
    *("-p", "library=swi(library)"),
    "-g",
    "forall(clause(user:file_search_path(_, app_config(lib)), true, Clause), erase(Clause))",
)
_HOME_VARIABLES = ("HOME", "XDG_CONFIG_HOME", "XDG_CONFIG_DIRS")

# Prolog goes on pointing at its arguments.
_arguments: list[object] = []


class Installation(NamedTuple):
    library: str
    home: str


def installation_of(swipl: str) -> Installation | None:
    """What `swipl` says of itself. It is asked with no home, unless it needs one to run."""
    for changes in (dict.fromkeys(_HOME_VARIABLES, os.devnull), {}):
        answer = subprocess.run(
            [swipl, "--dump-runtime-variables"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env=os.environ | changes,
        )
        said = dict(re.findall(r'^(\w+)="(.*)";', os.fsdecode(answer.stdout), re.MULTILINE))
        if said.get("PLLIBSWIPL") and said.get("PLBASE"):
            return Installation(said["PLLIBSWIPL"], said["PLBASE"])
    return None


def start_alone(library: str, options: Sequence[str]) -> None:
    """`library` is Prolog's, or one that links to it. A running Prolog is left as it is."""
    prolog = ctypes.CDLL(library, ctypes.RTLD_GLOBAL)
    if prolog.PL_is_initialised(None, None):
        return
    words = [os.fsencode(word) for word in ("noodle", *_ALONE, *options)]
    _arguments.append((ctypes.c_char_p * (len(words) + 1))(*words, None))
    if not prolog.PL_initialise(len(words), _arguments[-1]):
        raise OSError("it failed to initialise")
    _agree_on_file_names()


def _agree_on_file_names() -> None:
    """In the C locale Python takes names as UTF-8, while Prolog would know ASCII alone."""
    if sys.getfilesystemencoding() != "utf-8" or locale.setlocale(locale.LC_CTYPE) != "C":
        return
    for name in ("C.UTF-8", "UTF-8"):
        try:
            locale.setlocale(locale.LC_CTYPE, name)
        except locale.Error:
            continue
        return
