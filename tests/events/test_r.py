"""The reference in base R gives the same events and evaluable patients."""

import shutil
import subprocess

import numpy as np
import pytest

import recruitxl as rx
from benchmarks.events.simulated import DESIGNS
from recruitxl.analysis.events.completion import evaluable
from tests.events.trials import midway, one_centre
from tests.support import ROOT, require

# Recruits are the plug-in forecast of one centre, which is Poisson.
SCRIPT = """
for (name in c("reference.R", "events.R")) source(name)
patients <- read.csv(file("stdin"))
recruits <- function(h) function(x) ppois(x, h * nrow(patients) / -min(patients$entered))
cdf <- event_cdf(patients, recruits, {target}, {follow_up}, {rate}, {dropout}, least_span = 0)
seen <- observed_patients(patients, {follow_up})
found <- answers(cdf, sum(seen$event), 600, {events})
evaluable <- evaluable_patients(patients, {target}, 300, {dropout})
cat(format(with(found, c(total, days, chance, constancy_p_value(seen), evaluable)), digits = 12))
"""


@pytest.mark.parametrize(
    "name, rate, dropout",
    [(name, None, None) for name in list(DESIGNS)[1:5]] + [("a third cured", 0.3, 0.1)],
)
def test_r_agrees(name, rate, dropout):
    require(shutil.which("Rscript"), "R")
    design = DESIGNS[name]
    log = midway(design, 5).follow_up
    seen = np.where(np.arange(len(log.entered)) % 3, np.inf, np.maximum(log.entered, -40))
    times = np.array([log.entered, log.event, log.left, seen])[:, log.entered <= 0]
    script = SCRIPT.format(
        target=design.patients,
        follow_up=design.follow_up or "Inf",
        rate=rate or "NULL",
        dropout=dropout or "NULL",
        events=design.events,
    )
    rows = ["entered,event,left,last_seen", *(",".join(map(str, row)) for row in times.T)]
    done = subprocess.run(
        ["Rscript", "--vanilla", "-e", script],
        input="\n".join(rows),
        capture_output=True,
        text=True,
        cwd=ROOT / "r_bridge" / "R",
    )
    assert done.returncode == 0, done.stderr

    model = rx.fit(one_centre(*times), "plugin")
    events = rx.events(model, design.patients, design.follow_up, event_rate=rate, dropout=dropout)
    wait, p = events.time_to(design.events), (0.05, 0.5, 0.95)
    ours = [*events.total_by(600).quantiles(p), *map(wait.quantile, p), wait.cdf(600)]
    ours.append(events.constancy.p_value)
    ours += map(evaluable(model.trial, design.patients, 300, dropout).quantile, p)
    assert list(map(float, done.stdout.split())) == pytest.approx(ours, rel=1e-6)
