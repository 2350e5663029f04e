"""What the MiniZinc compiler says of a model, in the terms of the user's own files."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path

from pynoodle._minizinc.flatzinc.command import MAX_GIBIBYTES
from pynoodle._model.errors import InputError

_PLACE = re.compile(
    r"^(?:[^\n]*[/ ])?([\w-]+\.(?:mzn|dzn|json)):(\d+)(?:\.(\d+))?[-.\d]*:?\s*$", re.MULTILINE
)
_LOOP = re.compile(r" +with (\w+) = (?:to_enum\(\w+, ?)?(-?[0-9]{1,18})\)?")
_OUT_OF_MEMORY = re.compile(r"(std::bad_alloc|out of memory)$", re.MULTILINE)
_CAUSE = re.compile(r"^(?:Error|MiniZinc): *(?:evaluation error: Abort: )?(.*)", re.MULTILINE)


def ran_out_of_memory(message: str) -> bool:
    return bool(_OUT_OF_MEMORY.search(message))


def inconsistent_at(message: str) -> list[tuple[str, int, int]]:
    """Each file, line and column that led to an inconsistency, from the outermost."""
    places = _PLACE.findall(_inconsistency(message))
    return [(name, int(line), int(column or 0)) for name, line, column in places]


def inconsistent_with(message: str, files: Collection[str]) -> dict[str, int]:
    """The values that the loops in these files had, when the compiler met an inconsistency."""
    found, is_own = {}, False
    for line in _inconsistency(message).splitlines():
        is_own = place[1] in files if (place := _PLACE.match(line)) else is_own
        if is_own and (loop := _LOOP.fullmatch(line)):
            found[loop[1]] = int(loop[2])
    return found


def _inconsistency(message: str) -> str:
    return message.partition("model inconsistency detected")[2].partition("\n\n")[0]


def failure(message: str, status: int, originals: Mapping[str, Path], model: Path) -> InputError:
    """The compiler's first error, at the innermost of the user's lines that led to it."""
    if ran_out_of_memory(message):
        text = f"the MiniZinc compiler ran out of memory; the limit is {MAX_GIBIBYTES} GiB"
        return InputError(text, model)
    if status < 0:
        said = message.strip().rpartition("\n")[2] or f"signal {-status}"
        return InputError(f"the MiniZinc compiler crashed on this model: {said}", model)
    report = re.sub(r"(?ms)^Warning:.*?\n\n", "", message)
    cause = _CAUSE.search(report)
    text = cause[1] if cause else report.strip() or "the MiniZinc compiler failed"
    text = re.sub(r":  +", ": ", text)
    following = _CAUSE.search(report, cause.end()) if cause else None
    places = _PLACE.findall(report[: following.start()] if following else report)
    own = [(originals[name], int(line)) for name, line, _ in places if name in originals]
    # The compiler gives no place for a value from JSON, and the copy has lost its lines.
    in_json = [path for name, path in originals.items() if name.endswith(".json")]
    if len(in_json) == 1 and ("unknown file:" in report or "JSON parsing" in text):
        return InputError(text, in_json[0])
    for name, path in originals.items():
        text = re.sub(rf"[^\s`'\"]*{re.escape(name)}", str(path).replace("\\", r"\\"), text)
    return InputError(text.rstrip(":"), *(own[-1] if own else (model,)))
