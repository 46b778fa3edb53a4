"""The R package passes R CMD check, and the examples of the pages on R run as shown."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.support import REFERENCE, ROOT, run

PACKAGE = ROOT / "r_bridge" / "rpkg"
REPOSITORIES = ("CRAN", "BioCsoft", "BioCann", "BioCexp")


def offline(folder):
    """An environment in which R CMD check asks no server for packages or for the time."""
    empty = folder / "repository"
    (empty / "src" / "contrib").mkdir(parents=True)
    (empty / "src" / "contrib" / "PACKAGES").touch()
    # The check reads the option; the R sessions that it starts with --vanilla read the table.
    rows = [f"{name}\t{name}\t{empty.as_uri()}\tTRUE\tTRUE\tTRUE\tTRUE" for name in REPOSITORIES]
    table, profile = folder / "repositories", folder / "profile.R"
    table.write_text(
        "\n".join(["menu_name\tURL\tdefault\tsource\twin.binary\tmac.binary", *rows, ""])
    )
    urls = ", ".join(f'{name} = "{empty.as_uri()}"' for name in REPOSITORIES)
    profile.write_text(f"options(repos = c({urls}))\n")
    return os.environ | {
        "R_PROFILE_USER": str(profile),
        "R_REPOSITORIES": str(table),
        "_R_CHECK_XREFS_REPOSITORIES_": empty.as_uri(),
        "_R_CHECK_CRAN_INCOMING_": "false",
        "_R_CHECK_CRAN_INCOMING_REMOTE_": "false",
        "_R_CHECK_SYSTEM_CLOCK_": "false",
        "_R_CHECK_FUTURE_FILE_TIMESTAMPS_": "false",
        "_R_CHECK_ORPHANED_": "false",
        "_R_CHECK_TESTS_NLINES_": "0",
        "RETICULATE_PYTHON": sys.executable,
        "RETICULATE_MINICONDA_ENABLED": "FALSE",
    }


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    """The check's output, and an environment whose R has the package that it installed."""
    folder = tmp_path_factory.mktemp("check")
    options = {"cwd": folder, "env": offline(folder), "capture_output": True, "text": True}
    subprocess.run(["R", "CMD", "build", PACKAGE], check=True, **options)
    (archive,) = folder.glob("*.tar.gz")
    done = subprocess.run(["R", "CMD", "check", "--no-manual", archive], **options)
    return done.stdout + done.stderr, options["env"] | {"R_LIBS": str(folder / "recruitxl.Rcheck")}


def test_r_cmd_check_has_nothing_to_say(checked):
    output, _ = checked
    assert "Status: OK" in output, output
    assert "checking examples ... OK" in output
    assert re.search("Running .testthat.R", output)


def test_a_python_without_recruitxl_is_a_setup_condition(checked, rscript, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare"], check=True)
    bare = {"RETICULATE_PYTHON": str(tmp_path / "bare" / "bin" / "python"), "PYTHONPATH": ""}
    code = "tryCatch(recruitxl::recruit_prior(1), recruitxl_setup_error = conditionMessage)"
    assert "set RETICULATE_PYTHON" in rscript(code, env=checked[1] | bare, cwd=tmp_path)


def test_a_python_that_reticulate_cannot_load_gets_its_own_remedy(checked, rscript, tmp_path):
    # reticulate 1.28 asks Python about itself with a script that imports imp, which 3.12 dropped.
    python = tmp_path / "python"
    python.write_text('#!/bin/sh\n[ "$1" = --version ] && echo Python 3.13.0\n')
    python.chmod(0o755)
    code = "cat(tryCatch(recruitxl::recruit_prior(1), recruitxl_setup_error = conditionMessage))"
    said = rscript(code, env=checked[1] | {"RETICULATE_PYTHON": str(python)})
    assert re.match(r"reticulate [\d.]+ cannot load Python 3.13.0", said)
    assert 'install.packages("reticulate")' in said and "pip" not in said
    said = rscript(code, env=checked[1] | {"RETICULATE_PYTHON": str(tmp_path / "absent")})
    assert "cannot start Python" in said and "set RETICULATE_PYTHON" in said


def blocks(page, language):
    """A page's examples in one language. Those that install something are left to the reader."""
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    found = re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)
    return [block for block in found if "install" not in block.lower()]


def squeezed(text):
    return " ".join(text.split())


@pytest.mark.parametrize("page", ["start-r", "r"])
def test_a_page_runs_as_shown(page, checked, rscript, tmp_path, monkeypatch, capsys):
    shutil.copytree(REFERENCE.parent, tmp_path / "recruitxl" / "data")
    monkeypatch.chdir(tmp_path)
    session = ""
    for block in blocks(page, "r"):
        if named := re.match(r"# (\w+\.R)\n", block):
            (tmp_path / named[1]).write_text(block)
        else:
            session += block
    (tmp_path / "session.txt").write_text(session)
    printed = rscript('source("session.txt", print.eval = TRUE)', env=checked[1])
    for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
        status, out, err = run(capsys, *shlex.split(line)[1:])
        assert status == 0, line + out + err
        printed += out
    assert printed
    shown = [*re.findall("^#> (.*)", session, re.M), *"".join(blocks(page, "text")).splitlines()]
    for line in shown:
        assert squeezed(line.removesuffix("...")) in squeezed(printed)
