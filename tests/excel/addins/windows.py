"""A pretended Windows: its start-up folder, its code page, and a Python that Excel could start."""

import codecs
import shutil
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

import pytest

from recruitxl.excel.addin import install as addin
from tests.support import ROOT

# It marks a normal exit, at which xlwings on Windows would look for Excel processes to end.
_START_UP = """\
import atexit, pathlib, sys, sysconfig
atexit.register(pathlib.Path(__file__).with_name("exit handlers ran").touch)
sysconfig.get_config_vars()
sysconfig.get_platform = lambda: {platform!r}
sys.path.append({root!r})
"""
_WITH_PYWIN32 = "from tests.excel import standin; standin.xlwings_udfs()"


def python_in(folder, *, pywin32=True, platform="win-amd64"):
    """The python.exe of an environment, as pip would leave it on that platform."""
    site, python = folder / "site", folder / "Scripts" / "python.exe"
    for made in (site, python.parent):
        made.mkdir(parents=True, exist_ok=True)
    start_up = _START_UP.format(platform=platform, root=str(ROOT))
    if not pywin32:
        (site / "pythoncom.py").write_text("raise ImportError('DLL load failed')")
    if sys.platform == "win32":
        # A real environment, which finds `site` first and then the packages of this one.
        shutil.copy(sys.executable, python)
        shutil.copy(Path(sys.prefix, "pyvenv.cfg"), folder)
        (own := folder / "Lib" / "site-packages").mkdir(parents=True, exist_ok=True)
        ours = ascii(sysconfig.get_path("purelib"))
        (own / "ours.pth").write_text(f"../../site\nimport site; site.addsitedir({ours})")
    else:
        if pywin32:
            start_up += _WITH_PYWIN32
            (site / "pythoncom.py").touch()
        python.write_text(f'#!/bin/sh\nPYTHONPATH="{site}" exec "{sys.executable}" "$@"\n')
        python.chmod(0o755)
    (site / "sitecustomize.py").write_text(start_up, encoding="utf-8")
    for bits in (32, 64) if platform != "win-arm64" else ():
        (folder / f"xlwings{bits}-{metadata.version('xlwings')}.dll").touch()
    return python


@pytest.fixture
def windows(monkeypatch, tmp_path):
    """The start-up folder of a Western Windows."""

    def western(name):
        return codecs.lookup("cp1252") if name == "mbcs" else None

    monkeypatch.setattr(addin, "on_windows", lambda: True)
    monkeypatch.setenv("APPDATA", str(tmp_path))
    codecs.register(western)
    yield tmp_path / "Microsoft" / "Excel" / "XLSTART"
    codecs.unregister(western)
