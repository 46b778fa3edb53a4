"""The Word file, laid out by LibreOffice."""

import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np

import recruitxl as rx
from recruitxl.answer import pages
from recruitxl.answer.results import Results
from recruitxl.answer.sections import needed
from recruitxl.report.render import word
from tests.support import require


def test_page_one_is_one_page_and_a_large_trial_is_under_ten(tmp_path):
    require(shutil.which("lowriter"), "LibreOffice Writer")
    random = np.random.default_rng(3)
    months = np.arange("2021-07", "2026-07", dtype="datetime64[M]").astype(str).tolist()
    rows = [
        (f"The University Teaching Hospital of St Bartholomew, ward {centre}", month, int(count))
        for centre, rate in enumerate(random.gamma(0.8, 2, 500))
        for month, count in zip(months[centre // 9 :], random.poisson(rate, 60), strict=False)
        if count
    ]
    table = dict(zip(("centre", "month", "recruited"), zip(*rows, strict=True), strict=True))
    model = rx.outlook(rx.read(table, census="2026-06-30", cumulative=False))
    pilots = {f"{year}-12-31": 5000 * (year - 2020) for year in range(2021, 2027)}
    name = "A randomised trial of early against late treatment, " * 4
    found = Results.of_model(model, target=42_000, by="2027-06-30", checkpoint=pilots, name=name)
    assert needed.falls_short(found) and model.unlisted_centres
    whole = pages.report(found)
    for name, report in (("whole", whole), ("front", replace(whole, rest=[]))):
        Path(tmp_path, f"{name}.docx").write_bytes(word.render(report))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "whole.docx", "front.docx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)

    def page_count(name):
        return len(re.findall(rb"/Type\s*/Page\b", Path(tmp_path, f"{name}.pdf").read_bytes()))

    assert page_count("front") == 1
    assert 3 < page_count("whole") < 10
