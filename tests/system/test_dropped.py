"""The report from files that are dropped on the desktop shortcut."""

import shutil
from pathlib import Path

import docx
import pytest

from recruitxl.cli import dropped
from recruitxl.errors import InputError
from tests.support import REFERENCE


@pytest.fixture
def export(tmp_path):
    return Path(shutil.copy(REFERENCE.parent / "simulated_patients.csv", tmp_path / "R&D é.csv"))


def test_the_report_lies_beside_the_files_and_replaces_none(export, monkeypatch):
    settings = export.with_name("trial.toml")
    settings.write_text("target = 612\nby = 2027-06-30\n")
    first = dropped.report([export, settings])
    assert first.parent == export.parent
    assert "612" in " ".join(paragraph.text for paragraph in docx.Document(first).paragraphs)
    monkeypatch.setattr(dropped.main, "main", lambda _: 0)
    assert not dropped.report([settings, export]).exists()


def test_an_export_with_no_target_says_where_to_give_one(export):
    with pytest.raises(InputError, match="settings file"):
        dropped.report([export])
    assert list(export.parent.iterdir()) == [export]


@pytest.mark.parametrize("names", [[], ["a.csv", "b.csv"], ["a.toml", "b.TOML"]])
def test_no_file_is_chosen_from_several(names):
    with pytest.raises(InputError, match="Drop one"):
        dropped.report(list(map(Path, names)))
