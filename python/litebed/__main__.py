"""The `litebed` command of a package that pip has installed, and `python -m litebed`."""

import os
import sys
from typing import NoReturn

from litebed import program


def main() -> NoReturn:
    os.execve(program.path(), ["litebed", *sys.argv[1:]], {**program.environment(), **os.environ})


if __name__ == "__main__":
    main()
