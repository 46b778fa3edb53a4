"""The manual's examples print what it shows, and its links lead somewhere.

The pages on cells, data and R are run beside the tests of those parts.
"""

import doctest
import re
import shlex
import shutil

import pytest

from recruitxl.analysis.progress import so_far
from recruitxl.answer.results import Results
from recruitxl.answer.section import Section
from recruitxl.report import blocks
from recruitxl.settings import Settings
from tests.support import REFERENCE, ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXT = {path.stem: path.read_text(encoding="utf-8").replace("\\\n", "") for path in PAGES}
WALKED = ("forecasting", "planning", "events")
COMMANDS = [
    (page, *found)
    for page in WALKED
    for found in re.findall(r"```console\n\$ recruitxl (.*?)\n(.*?)```", TEXT[page], re.S)
]


@pytest.fixture
def among_the_examples(page, tmp_path, monkeypatch):
    if page == "planning":
        shutil.copytree(ROOT / "docs" / "examples" / "planning", tmp_path, dirs_exist_ok=True)
    else:
        for name in ("patients.csv", "centres.csv", "events.csv"):
            shutil.copy(REFERENCE.parent / f"simulated_{name}", tmp_path / name)
    monkeypatch.chdir(tmp_path)


def test_every_command_is_found():
    assert len(COMMANDS) == sum(TEXT[page].count("$ recruitxl") for page in WALKED) > 4


@pytest.mark.parametrize(("page", "line", "shown"), COMMANDS, ids=range(len(COMMANDS)))
def test_a_command_prints_what_is_shown(among_the_examples, capsys, line, shown):
    status, out, err = run(capsys, *shlex.split(line))
    assert (status, err) == (0, "")
    for part in shown.split("...\n"):
        assert " ".join(part.split()) in " ".join(out.split())


@pytest.mark.parametrize("page", WALKED)
def test_the_python_runs(among_the_examples, page):
    (code,) = re.findall(r"```pycon\n(.*?)```", TEXT[page], re.S)
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(code, {}, "", "", 0))
    assert result.failed == 0 < result.attempted


@pytest.mark.parametrize("page", ["README"])
def test_the_readme_report_is_written(among_the_examples, capsys, page, tmp_path):
    (line,) = re.findall(r"^recruitxl (report .*)", TEXT[page], re.M)
    assert run(capsys, *shlex.split(line))[0] == 0
    assert (tmp_path / "committee.docx").stat().st_size > 10_000


def test_the_simulations_run(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    lines = re.findall(r"^recruitxl (simulate .*)", TEXT["validation"], re.M)
    assert [run(capsys, *shlex.split(line))[0] for line in lines] == [0, 0]
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", TEXT["validation"], re.S)), names)
    assert 0.87 < names["study"].results["adjusted"].coverage < 0.93


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", TEXT[path.stem]):
        target = path.parent / file if file else path
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), anchor
    assert path.stem == "README" or f"docs/{path.name}" in TEXT["README"]


def test_the_section_in_the_architecture_page_works():
    code = re.findall(r"```python\n(section = .*?)```", TEXT["architecture"], re.S)[0]
    names = {"Section": Section, "Results": Results, "so_far": so_far} | vars(blocks)
    exec(code, names)
    log = {"centre": ["A"] * 4, "date": ["2026-04-02", "2026-05-03", "2026-05-20", "2026-06-30"]}
    results = Results(Settings.of({"data": log, "census": "2026-06-30"}))
    assert names["section"].figures["busiest month"].of(results) == 2
