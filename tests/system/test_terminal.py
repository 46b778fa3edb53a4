"""What reaches the terminal, a pipe or a chart, whatever the names and however a command ends."""

import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from recruitxl import shell
from recruitxl.report import layout, style
from tests.support import run

CENSUS = ("--census", "2026-06-30")
GROUPED = (*CENSUS, "--column", "group=Country", "--by", "2027-06-30")


def centres(folder, name):
    path = folder / "centres.csv"
    rows = f"Centre,Opened,Recruited,Country\n{name},2025-01-01,9,{name}\nB,2025-01-01,5,Spain\n"
    path.write_text(rows, encoding="utf-8")
    return path


def started(*arguments, **streams):
    """The command in a process of its own, whose output is buffered as a user's is."""
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONUNBUFFERED"}
    line = [sys.executable, "-m", "recruitxl", *arguments]
    return subprocess.run(line, env=environment, stderr=subprocess.PIPE, **streams)


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        ended = started("--version", stdout=pipe)
    assert (ended.returncode, ended.stderr) == (141, b"")


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_output_to_a_full_disk_is_one_message():
    with open("/dev/full", "wb") as full:
        ended = started("--version", stdout=full)
    (message,) = ended.stderr.splitlines()
    assert ended.returncode == 2 and b"No space" in message


def test_ctrl_c_during_the_imports_is_quiet(monkeypatch, tmp_path):
    (tmp_path / "numpy.py").write_text("raise KeyboardInterrupt")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    ended = started("forecast", "--help")
    assert (ended.returncode, ended.stderr) == (130, b"")


def test_redirected_text_is_utf8(tmp_path):
    ended = started("read", centres(tmp_path, "Łódź"), *CENSUS, stdout=subprocess.PIPE)
    assert "Łódź".encode() in ended.stdout


def test_an_input_whose_name_is_too_long_is_one_message(capsys):
    status, _, error = run(capsys, "read", "x" * 300 + ".csv", *CENSUS)
    assert status == 2 and len(error.splitlines()) == 1


def test_control_characters_reach_neither_the_terminal_nor_a_chart(capsys, tmp_path):
    path, chart = centres(tmp_path, "A\x1b[2J\x07z"), tmp_path / "groups.svg"
    read = run(capsys, "read", path, *CENSUS)
    forecast = run(capsys, "forecast", path, *GROUPED, "--group-plot", chart)
    refused = run(capsys, "read", tmp_path / "\x1b[2J.csv")
    for _, out, error in (read, forecast, refused):
        assert "[2J" in out + error and not {"\x1b", "\x07"} & set(out + error)
    assert ElementTree.parse(chart).getroot().tag.endswith("svg")


def test_a_letter_that_no_font_has_is_one_warning(recwarn, tmp_path):
    figure, (axes,) = style.new_figure()
    axes.set_yticks([0, 1], ["\u0378", "\u0379"])  # Unicode leaves these unassigned.
    style.save(figure, tmp_path / "chart.png")
    (warning,) = recwarn
    assert "\u0378\u0379" in str(warning.message)


def test_a_letter_is_taken_from_another_font_that_has_it(recwarn, tmp_path):
    pictures = []
    # DejaVu Sans lacks these script capitals, and matplotlib's STIX has them.
    for letter in "\U0001d49c\U0001d49e":
        figure, (axes,) = style.new_figure()
        axes.set_yticks([0], [letter])
        style.save(figure, tmp_path / "chart.png")
        pictures.append((tmp_path / "chart.png").read_bytes())
    assert not recwarn and pictures[0] != pictures[1]


def test_one_long_name_pads_no_other_row():
    rows = [("Centre", "Patients"), ("x" * 200, "9"), ("日本", "15")]
    assert layout.table(rows).splitlines() == [
        "Centre   Patients",
        "x" * 200,
        "                9",
        "日本           15",
    ]


def test_the_shell_gives_a_recorded_command_its_words_back(tmp_path):
    words = ["Arm=A B", "O'Neil", 'a "b" & c', "C:\\My trial\\", "%PATH%", "5%", "$HOME", "", "é^|"]
    (tmp_path / "echo.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    line = shell.command([sys.executable, "echo.py", *words])
    assert json.loads(subprocess.check_output(line, shell=True, cwd=tmp_path)) == words


def test_cmd_gets_double_quotes(monkeypatch):
    monkeypatch.setattr(shell, "WINDOWS", True)
    line = shell.command(["recruitxl", "read", r"C:\data\a.csv", r"C:\My trial\b.csv"])
    assert line == r'recruitxl read C:\data\a.csv "C:\My trial\b.csv"'
