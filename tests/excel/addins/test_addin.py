"""The Excel add-in, read back with other people's tools. None of this runs Excel."""

import io
import re
import subprocess
import sys
import zipfile
from importlib import import_module
from types import SimpleNamespace

import pytest
from olefile import OleFileIO
from oletools.olevba import VBA_Parser

from recruitxl.analysis.planning.needed import CHANCE
from recruitxl.analysis.progress.checkpoints import BANDS
from recruitxl.errors import SetupError
from recruitxl.excel.addin import install as addin
from recruitxl.excel.addin import vba
from recruitxl.excel.functions import ARGUMENTS, FUNCTIONS
from tests.excel import standin
from tests.support import ROOT, run


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / addin.NAME
    addin.build(path, r"C:\Users\Zoë O'Neil\recruitxl\Scripts\python.exe")
    return path


@pytest.fixture(scope="module")
def modules(built):
    parser = VBA_Parser(str(built))
    found = {name: code.replace("\r\n", "\n") for *_, name, code in parser.extract_macros()}
    parser.close()
    return found


def calls(code):
    """Each wrapper's declaration, and the module, name and arguments that it sends to Python."""
    declared = re.findall(r"^Function (RECRUIT\w*\(.*\))$", code, re.MULTILINE)
    sent = re.findall(r"= XLPy.CallUDF\((.*Array\(.*?\)), \w+Workbook, Application.Caller\)", code)
    return sorted(zip(declared, sent, strict=True))


def test_there_is_a_wrapper_for_every_function_as_xlwings_would_write_it(modules):
    theirs = io.StringIO()
    udfs, book = standin.xlwings_udfs(), SimpleNamespace(Name=addin.NAME)
    udfs.generate_vba_wrapper(standin.MODULE, import_module(standin.MODULE), theirs, book)
    ours = modules["xlwings_udfs.bas"]
    assert calls(ours) == calls(theirs.getvalue()) and len(calls(ours)) == len(FUNCTIONS)
    assert "Volatile" not in ours + theirs.getvalue()
    assert vba.wrappers() in ours


def test_released_functions_keep_their_arguments_and_their_size():
    for line in (ROOT / "tests/excel/released_functions.txt").read_text().splitlines():
        start, size = line.split(") ")
        function = FUNCTIONS[start.partition("(")[0]]
        assert re.fullmatch(rf"{re.escape(start)}(, \[\w+\])*\)", function.signature)
        assert size == "{} {}".format(*function.shape)


def test_it_passes_a_static_check(built):
    def check(*options):
        command = [sys.executable, "-m", "pyvbaanalysis", str(built), *options]
        return subprocess.run(command, capture_output=True, text=True)

    # xlwings' own module draws some warnings; ours may draw none.
    for done in (
        check("--fail-level", "error"),
        check("--only", "xlwings_udfs", "--fail-level", "warning"),
    ):
        assert done.returncode == 0, done.stdout + done.stderr


def test_it_keeps_within_the_limits_of_vba_and_the_function_wizard(modules):
    code = modules["xlwings_udfs.bas"]
    assert code.isascii() and max(map(len, code.splitlines())) <= 1023
    for function in FUNCTIONS.values():
        texts = [function.summary, *(argument.help for argument in function.arguments)]
        assert all(0 < len(text) <= 255 and text.replace('"', '""') in code for text in texts)
        assert len(",".join(argument.name for argument in function.arguments)) <= 255


def test_the_project_lists_its_modules_as_excel_wrote_them(built):
    def listing(path):
        with zipfile.ZipFile(path) as package:
            return OleFileIO(package.read("xl/vbaProject.bin")).openstream("PROJECT").read()

    template = listing(addin.xlwings_folder() / "quickstart_addin.xlam")
    assert listing(built) == template.replace(b"Module1", b"xlwings_udfs")


def test_it_is_an_addin_that_needs_no_other(built, modules):
    assert {"xlwings.bas", "Dictionary.cls", "ThisWorkbook.cls", "Sheet2.cls"} < set(modules)
    assert "BSD 3-clause" in modules["xlwings.bas"]
    with zipfile.ZipFile(built) as package:
        types = package.read("[Content_Types].xml").decode()
        assert "ms-excel.addin.macroEnabled.main+xml" in types and "vbaProject" in types
        assert b'codeName="ThisWorkbook"' in package.read("xl/workbook.xml")
        assert b'codeName="Sheet2"' in package.read("xl/worksheets/sheet1.xml")
        assert b'<sheet name="recruitxl.conf"' in package.read("xl/workbook.xml")
        settings = re.findall(r"<t>(.*?)</t>", package.read("xl/sharedStrings.xml").decode())
    assert settings[:2] == ["Interpreter_Win", r"C:\Users\Zoë O'Neil\recruitxl\Scripts\python.exe"]


def test_no_open_workbook_has_a_say_in_what_it_starts(modules):
    for name in ("GetConfig", "XLPyCommand", "XLPy"):
        body = re.search(
            rf"^Function {name}\(.*?^End Function", modules["xlwings.bas"], re.S | re.M
        )
        assert "ActiveWorkbook" not in body[0] and "FromFile" not in body[0]
    assert re.search(r'tail = " -B -P -c ""import [^&]*serve[^&]*\n', modules["xlwings.bas"])
    with pytest.raises(SetupError, match="xlwings"):
        vba.private_xlwings("Function Renamed()\nEnd Function")


def test_the_shell_ends_with_python_so_that_the_dll_sees_a_failed_start(modules):
    assert (
        re.findall(r'"cmd.exe " & ConsoleSwitch & " (/\w) "', modules["xlwings.bas"]) == ["/C"] * 2
    )


def test_a_server_that_fails_leaves_xlwings_nothing_to_do_at_exit(modules, tmp_path):
    (tmp_path / "xlwings.py").write_text(
        "import atexit; atexit.register(print, 'CLEANED UP', flush=True)\n"
        "def serve(clsid): raise OSError(clsid)"
    )
    code = re.search(r'tail = " -B -P -c ""(.*)"""', modules["xlwings.bas"])[1]
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True)
    assert done.returncode == 1 and b"OSError: $(CLSID)" in done.stderr and done.stdout == b""


def test_the_server_answers_every_function_without_the_libraries_that_it_skips(modules):
    start = re.search(r'tail = " -B -P -c ""(.*)xlwings.serve', modules["xlwings.bas"])[1]
    code = start + (
        "from tests.excel.standin import FUNCTIONS, call; from recruitxl.excel import examples\n"
        "firsts = [call(n, **examples.arguments(f))[0][0] for n, f in FUNCTIONS.items()]\n"
        "heavy = [name for name in sys.modules if name.startswith(('matplotlib.', 'pandas.'))]\n"
        "print(sum(not str(cell).startswith('#') for cell in firsts), heavy, flush=True)"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == f"{len(FUNCTIONS)} []\n", done.stderr


def test_out_builds_it_anywhere_and_replaces_nothing_unasked(capsys, tmp_path):
    folder = tmp_path / "new" / "folder"
    assert run(capsys, "excel", "install", "--out", folder)[0] == 0
    assert addin.contents(folder / addin.NAME)[0] == sys.executable
    status, _, error = run(capsys, "excel", "install", "--out", folder)
    assert status == 2 and "--overwrite" in error
    run(capsys, "excel", "install", "--out", folder, "--overwrite", "--python", r"C:\py\python.exe")
    assert addin.contents(folder / addin.NAME)[0] == r"C:\py\python.exe"
    assert run(capsys, "excel", "install", "--out", folder / addin.NAME)[0] == 2
    assert run(capsys, "excel", "uninstall", "--out", folder)[0] == 0
    assert not list(folder.iterdir())


def test_other_systems_are_sent_to_the_macro_free_workbook(capsys, monkeypatch):
    monkeypatch.setattr(addin, "on_windows", lambda: False)
    status, _, error = run(capsys, "excel", "install")
    assert status == 2 and "recruitxl template" in error and "--out" in error


def test_the_first_formula_loads_no_heavy_library():
    code = (
        "import sys; from recruitxl.excel.functions import FUNCTIONS as F\n"
        "assert F['RECRUIT_TOTAL']('2026-01-01', 23, 46203, 46568) == [[51, 69, 90]]\n"
        "assert F['RECRUIT_DATE']('2026-01-01', 23, 46203, 60)[0][1].year == 2027\n"
        "heavy = 'scipy.optimize '\n"
        "heavy += 'scipy.stats scipy.fft matplotlib pandas openpyxl xlwings recruitxl.report'\n"
        "heavy += ' recruitxl.analysis.planning recruitxl.analysis.progress'\n"
        "print(*set(heavy.split()) & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_the_help_states_the_defaults_that_are_used():
    for name, default in zip(("chance", "amber", "green"), (CHANCE, *BANDS), strict=True):
        assert ARGUMENTS[name].help.endswith(f"Blank means {default}.")


def test_importing_the_functions_leaves_the_garbage_collector_as_it_was():
    code = f"import gc; gc.set_threshold(9, 8, 7); import {vba.MODULE}; print(gc.get_threshold())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "(9, 8, 7)\n"
