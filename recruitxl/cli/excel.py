"""`recruitxl excel install` and `uninstall`."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from recruitxl import files
from recruitxl.errors import InputError
from recruitxl.excel.addin import install as addin
from recruitxl.excel.doctor.health import FIRST_ANSWER, FIRST_FORMULA

TRY_IT = f"To try it, put {FIRST_FORMULA} in a cell. It should show {FIRST_ANSWER}."


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")
    install = actions.add_parser("install", help="build the add-in and put it where Excel loads it")
    install.add_argument("--out", metavar="FOLDER", help="only build it, in this folder")
    install.add_argument(
        "--python", metavar="PATH", help="the python.exe that Excel starts (default: this one)"
    )
    install.add_argument("--overwrite", action="store_true", help="replace the add-in in --out")
    uninstall = actions.add_parser("uninstall", help="remove the add-in")
    uninstall.add_argument("--out", metavar="FOLDER", help="remove it from this folder instead")


def run(args: argparse.Namespace) -> int:
    if args.action == "uninstall":
        folder = addin.startup_folder() if args.out is None else Path(args.out)
        removed = addin.uninstall(folder)
        print(f"Removed {folder / addin.NAME}." if removed else f"There is no add-in in {folder}.")
        return 0
    python = args.python or sys.executable
    if args.out is None:
        if not Path(python).is_file():
            raise InputError(f"--python is {python}, which is not a file. Give the whole path.")
        path = addin.install(str(Path(python).absolute()))
        print(f"Installed {path}.\nClose Excel and start it again. {TRY_IT}")
        return 0
    try:
        Path(args.out).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {args.out}: {error.strerror}. Choose another."
        ) from error
    path = files.check_output(Path(args.out, addin.NAME), overwrite=args.overwrite)
    addin.build(path, python)
    print(f"Built {path}. It starts {python}.")
    if not addin.on_windows() and args.python is None:
        print("Windows has no such path: give --python with the path of python.exe there.")
    print(r"To load it, copy it into %APPDATA%\Microsoft\Excel\XLSTART and restart Excel.")
    return 0
