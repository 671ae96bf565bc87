"""The `arz` command."""

import sys

from . import _native


def main() -> None:
    sys.exit(_native.main(sys.executable, _native.__file__, sys.argv[1:]))


if __name__ == "__main__":
    main()
