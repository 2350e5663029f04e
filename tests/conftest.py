import json
import os
import sys
import warnings
from pathlib import Path
from types import SimpleNamespace

import pytest

from pynoodle._cli import main

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public benchmark instances, which the project does not carry."""
    folder = Path(os.environ.get("NOODLE_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(f"no benchmark data at {folder}; name its folder in NOODLE_DATA")
    return folder


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """The command line, in this process and in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["noodle", *map(str, arguments)])
        with warnings.catch_warnings(), pytest.raises(SystemExit) as exit:
            main()
        out, err = capsys.readouterr()
        assert exit.value.code in (status if isinstance(status, tuple) else [status]), (out, err)
        documents = list(map(json.loads, out.splitlines())) if "--json" in arguments else []
        return SimpleNamespace(out=out, err=err, lines=documents, json=next(iter(documents), None))

    return run
