"""The `noodle` command: a thin layer over the API. See docs/cli.md.

A command imports the API only when it runs, so that help comes at once.
"""

import gc
import os
import signal
import sys
import time
import warnings

from pynoodle._model.errors import InfeasibleError, NoodleError

NEGATIVE, BAD_INPUT, INTERRUPTED = 1, 2, 130

# Time limits count from here, so they include loading the rest.
BEGAN = time.monotonic()


def main() -> None:
    gc.set_threshold(100_000)  # imports make many objects that live on, and collecting slows them
    # A script's background job starts with this ignored, yet `kill -INT` should stop it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
    try:
        from pynoodle._cli.commands import app

        app(prog_name="noodle")
    except NoodleError as error:
        _say(f"error: {error}")
        sys.exit(NEGATIVE if isinstance(error, InfeasibleError) else BAD_INPUT)
    except MemoryError:
        _say("error: out of memory; try a smaller instance")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _say(text: str) -> None:
    print(f"noodle: {text}", file=sys.stderr)
