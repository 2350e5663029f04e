"""The two ways to embed SWI-Prolog. Each loads a file and passes text to it."""

import atexit
import contextlib
import ctypes
import importlib
import importlib.machinery
import importlib.util
import os
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Protocol

from pynoodle._model.errors import NoodleError
from pynoodle._prolog.startup import Installation, installation_of, start_alone

_OLDEST_VERSION = 90004


class Bridge(Protocol):
    def load(self, file: Path) -> None:
        """Load the module `noodle_bridge` from its file."""

    def serve(self, request: str) -> str:
        """Call `noodle_bridge:serve/2`."""


def find_swipl() -> str:
    if path := shutil.which("swipl"):
        return path
    raise NoodleError(f"SWI-Prolog is not installed. Install it with: {_install_command()}")


def open_bridge() -> Bridge:
    """Start Prolog through the bridge that NOODLE_BRIDGE names, or else the best one installed."""
    name = os.environ.get("NOODLE_BRIDGE") or _preferred()
    if name not in _BRIDGES:
        raise NoodleError(f"NOODLE_BRIDGE is {name!r}; expected janus or pyswip")
    package, start = _BRIDGES[name]
    if importlib.util.find_spec(package) is None:
        raise NoodleError(
            f"the {name} bridge is not installed. "
            f"Install it with: pip install {package.replace('_', '-')}"
        )
    try:
        return start()
    except NoodleError:
        raise
    except Exception as error:
        find_swipl()
        raise NoodleError(f"cannot start SWI-Prolog through {name}: {error}") from error


def _preferred() -> str:
    """A process can hold only one, so one that the user's program has imported comes first."""
    for name, (package, _) in _BRIDGES.items():
        if package in sys.modules:
            return name
    return "janus" if importlib.util.find_spec("janus_swi") else "pyswip"


def _install_command() -> str:
    return {
        "darwin": "brew install swi-prolog",
        "win32": "winget install SWI-Prolog.SWI-Prolog",
    }.get(sys.platform, "sudo apt-get install swi-prolog-nox")


@contextlib.contextmanager
def _environment(changes: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in changes if name in os.environ}
    os.environ.update(changes)
    try:
        yield
    finally:
        for name in changes.keys() - before.keys():
            del os.environ[name]
        os.environ.update(before)


class _Janus:
    def __init__(self) -> None:
        if "janus_swi" not in sys.modules:
            self._start()
        self._janus = importlib.import_module("janus_swi")

    def _start(self) -> None:
        package = importlib.util.find_spec("janus_swi")
        folders = list(package.submodule_search_locations or []) if package else []
        extension = importlib.machinery.PathFinder.find_spec("_swipl", folders)
        library = extension.origin if extension else None
        # Windows finds no function through a library that only links to it.
        if sys.platform == "win32":
            installation = installation_of(find_swipl())
            library = installation.library if installation else None
        if library and folders:
            start_alone(library, ["-p", f"library={folders[0]}"])

    def load(self, file: Path) -> None:
        self._attach()
        if not self._janus.cmd("user", "use_module", str(file)):
            raise NoodleError(f"SWI-Prolog cannot load {file}")

    def serve(self, request: str) -> str:
        self._attach()
        return str(self._janus.apply_once("noodle_bridge", "serve", request))

    def _attach(self) -> None:
        # janus 1.5 crashes in apply_once on a thread that has no engine.
        if self._janus.engine() == -1:
            self._janus.attach_engine()


class _Pyswip:
    """pyswip's own queries are text, so arguments go through its binding of the C interface."""

    def __init__(self) -> None:
        python_exit = sys.exit
        try:
            with _environment({} if "pyswip" in sys.modules else self._start()):
                self._core = importlib.import_module("pyswip.core")
        finally:
            # pyswip wraps sys.exit for a clean-up that fails on sys.exit("text").
            sys.exit = python_exit
        atexit.unregister(self._core.cleanupProlog)
        if self._core.PL_VERSION < _OLDEST_VERSION:
            raise NoodleError("Noodle needs SWI-Prolog 9.0.4 or later; this one is older")

    def _start(self) -> dict[str, str]:
        """Gives the variables that lead pyswip to the same Prolog. It heeds them only together."""
        names = ("LIBSWIPL_PATH", "SWI_HOME_DIR")
        chosen = Installation(*(os.environ.get(name, "") for name in names))
        installation = chosen if all(chosen) else installation_of(find_swipl())
        if installation is None:
            return {}
        start_alone(installation.library, [f"--home={installation.home}"])
        return dict(zip(names, installation, strict=True))

    def load(self, file: Path) -> None:
        self._call("user", "use_module", 1, str(file))

    def serve(self, request: str) -> str:
        return self._call("noodle_bridge", "serve", 2, request)

    def _call(self, module: str, predicate: str, arity: int, text: str) -> str:
        """Pass `text` as the first argument, and return the last."""
        core = self._core
        if core.PL_thread_self() == -1 and core.PL_thread_attach_engine(None) < 0:
            raise NoodleError("SWI-Prolog cannot give this thread an engine")
        frame = core.PL_open_foreign_frame()
        try:
            first, content = core.PL_new_term_refs(arity), text.encode()
            flags = core.PL_Q_NODEBUG | core.PL_Q_CATCH_EXCEPTION
            handle = core.PL_predicate(predicate, arity, module)
            reply = ctypes.c_char_p()
            # Outside a foreign predicate, Prolog keeps each text that it converts until told.
            with core.PL_STRINGS_MARK():
                if not (
                    core.PL_put_chars(first, core.PL_STRING | core.REP_UTF8, len(content), content)
                    and core.PL_call_predicate(None, flags, handle, first)
                    and core.PL_get_chars(
                        first + arity - 1, ctypes.byref(reply), core.CVT_STRING | core.REP_UTF8
                    )
                ):
                    raise NoodleError(f"SWI-Prolog gave no answer to {module}:{predicate}/{arity}")
                return (reply.value or b"").decode()
        finally:
            core.PL_discard_foreign_frame(frame)


_BRIDGES: dict[str, tuple[str, Callable[[], Bridge]]] = {
    "janus": ("janus_swi", _Janus),
    "pyswip": ("pyswip", _Pyswip),
}
