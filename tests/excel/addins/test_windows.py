"""Installing and `doctor` on a pretended Windows. None of this runs Excel, or ends a process."""

import os
import re
import subprocess
import sys

import pytest

from recruitxl.cli import doctor
from recruitxl.errors import SetupError
from recruitxl.excel.addin import install as addin
from recruitxl.excel.addin import vba
from recruitxl.excel.doctor import health
from tests.excel.addins.windows import python_in, windows  # noqa: F401
from tests.support import run

pytestmark = pytest.mark.usefixtures("windows")


def install(capsys, python):
    status, _, error = run(capsys, "excel", "install", "--python", python)
    assert (addin.startup_folder() / addin.NAME).exists() == (status == 0)
    return error


def installed_unchecked(python):
    """As an earlier release left it, or before the Python was changed."""
    addin.startup_folder().mkdir(parents=True, exist_ok=True)
    addin.build(addin.startup_folder() / addin.NAME, str(python))
    return health.excel()


def test_doctor_leaves_xlwings_nothing_to_do_at_exit(tmp_path):
    """On Windows its exit handler ends Excel processes, and on macOS it runs a macro."""
    (tmp_path / "xlwings.py").write_text("import atexit; atexit.register(print, 'CLEANED UP')")
    code = (
        "import r_bridge; from recruitxl.cli import doctor, main\n"
        "doctor._r = lambda: doctor.Finding('absent', ''); main.main(['doctor'])"
    )
    environment = {**os.environ, "PYTHONPATH": str(tmp_path), "XDG_CONFIG_HOME": str(tmp_path)}
    text = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert re.search("Packages +works", text) and "CLEANED UP" not in text


def test_a_sound_python_is_installed_and_its_exit_handlers_never_run(capsys, tmp_path):
    folder = tmp_path / "Zoë O'Neil"
    assert install(capsys, python_in(folder)) == ""
    finding = health.excel()
    assert finding.state == "works" and "doctor --excel" in finding.text
    assert not (folder / "site" / "exit handlers ran").exists()
    (addin.startup_folder() / "PERSONAL.XLSB").write_text("theirs")
    assert "Removed" in run(capsys, "excel", "uninstall")[1]
    assert "no add-in" in run(capsys, "excel", "uninstall")[1]
    assert [path.name for path in addin.startup_folder().iterdir()] == ["PERSONAL.XLSB"]


def test_pywin32_that_will_not_load(capsys, monkeypatch, tmp_path):
    # The Python that runs doctor finds a pywin32, which says nothing of the add-in's.
    python = python_in(tmp_path / "env", pywin32=False)
    monkeypatch.syspath_prepend(tmp_path / "env" / "site")
    state, text = installed_unchecked(python)
    assert state == "broken" and "DLL load failed" in text and "pywin32" in text
    assert not (tmp_path / "env" / "site" / "exit handlers ran").exists()
    addin.uninstall(addin.startup_folder())
    assert "DLL load failed" in install(capsys, python)


def test_arm64_python_is_sent_to_the_x64_one(capsys, tmp_path):
    python = python_in(tmp_path / "env", platform="win-arm64")
    for text in (install(capsys, python), installed_unchecked(python).text):
        assert "x64" in text and "force-reinstall" not in text


def test_a_path_outside_the_code_page(capsys, tmp_path):
    python = python_in(tmp_path / "Łucja")
    for text in (install(capsys, python), installed_unchecked(python).text):
        assert '"Ł"' in text and r"C:\recruitxl-python" in text


def test_a_python_whose_files_excel_cannot_see_is_refused(capsys, tmp_path):
    private = tmp_path / "Packages" / "Python" / "LocalCache" / "Roaming"
    private.mkdir(parents=True)
    (tmp_path / "Microsoft").symlink_to(private)
    assert "Microsoft Store" in install(capsys, python_in(tmp_path / "env"))


def test_the_doctor_finds_each_other_fault_in_turn(monkeypatch, tmp_path):
    assert health.excel().state == "absent"
    assert "does not start" in installed_unchecked(tmp_path / "env/Scripts/python.exe").text
    python_in(tmp_path / "env")
    next((tmp_path / "env").glob("xlwings32*")).unlink()
    assert re.match(r"xlwings32\S+dll is not beside", health.excel().text)
    monkeypatch.setattr(vba, "wrappers", lambda: "a newer function")
    assert "another version" in health.excel().text
    (addin.startup_folder() / addin.NAME).write_text("damaged")
    assert "cannot be read" in health.excel().text


def test_the_doctor_fails_only_for_what_is_broken(capsys, monkeypatch, tmp_path):
    def no_r():
        raise SetupError("Install R.")

    monkeypatch.setattr("r_bridge.versions", no_r)
    status, text, _ = run(capsys, "doctor", "--profile", tmp_path)
    assert status == 0 and re.search(r"Forecasts +works", text) and "Install R." in text
    monkeypatch.setitem(sys.modules, "pyopenvba", None)
    status, text, _ = run(capsys, "doctor", "--profile", tmp_path)
    assert status == 1 and re.search(r"Packages +BROKEN +Cannot load pyopenvba", text)


@pytest.mark.parametrize("package", ["docx", "jinja2", "tomlkit"])
def test_the_doctor_names_a_missing_package_of_reports_or_settings(package, monkeypatch):
    monkeypatch.setitem(sys.modules, package, None)
    finding = doctor._packages()
    assert finding.state == "broken" and f"Cannot load {package}" in finding.text
