"""The `%%noodle` cell magic."""

import keyword
from typing import Any


def register(shell: Any) -> None:
    def noodle(line: str, cell: str) -> None:
        """Make a problem from the NoodleDL or MiniZinc model in this cell.

        `%%noodle shop` keeps it in the variable `shop`; by default it is `problem`.
        """
        from IPython.core.error import UsageError

        from pynoodle._api.problem import model
        from pynoodle._model.errors import InputError

        name = line.strip() or "problem"
        if not name.isidentifier() or keyword.iskeyword(name):
            raise UsageError(f"%%noodle takes the name of a variable, not {name!r}")
        try:
            # The magic's own line counts, so that an error's line is the cell's.
            shell.user_ns[name] = model("\n" + cell)
        except InputError as error:
            raise UsageError(str(error)) from None

    noodle._ipython_magic_no_var_expand = True  # type: ignore[attr-defined]
    shell.register_magic_function(noodle, "cell")
