"""The `recruitxl` command, which is also `python -m recruitxl`."""

from importlib import import_module

from recruitxl.cli.common import terminal


def main() -> int:
    """Run the command line. It is imported late, so that Ctrl-C is quiet from the start."""
    return terminal.run(lambda: import_module("recruitxl.cli.main").main())


if __name__ == "__main__":
    raise SystemExit(main())
