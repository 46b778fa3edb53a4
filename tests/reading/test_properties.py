"""Seeded trials in random spellings, and seeded damage. READING_ROUNDS=10 runs 10 times as many."""

import os
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from random import Random

import numpy as np
import pytest

from recruitxl import InputError
from recruitxl.reading.formats.sheet import ErrorCell, Sheet
from tests.reading import spellings
from tests.reading.spellings import CENSUS
from tests.reading.tables import INPUTS, WRITERS, counts, essence, read, rezip, spans

ROUNDS = int(os.environ.get("READING_ROUNDS", 1))
SHAPES = ["table", "log", "months", "grid", "sideways"]
SCRAPS = [
    "", " ", '"', ",", ";", "\n", "\t", "\0", "-", "0", "-5", "1e999", "9" * 400, "²", "٣", "Total",
    "#N/A", "2026-02-30", "0001-01-01", "9999-12", "2026-W53", "01/02/03", "Jan-26", "2026-07-15",
    "site", "month", "week", "year", "closed", "status", "planned opening", "exposure", "patient",
    "date", "opened", "recruited", "Closed", "yes", "as of 2026-06-10", "1,234", "é", "country",
]  # fmt: skip
ODD_CELLS = [
    None,
    True,
    float("inf"),
    float("nan"),
    10**400,
    -1,
    0.5,
    ErrorCell(),
    CENSUS,
    [1],
    b"x",
]


@pytest.mark.parametrize("shape", SHAPES)
def test_any_spelling_reads_back_the_same_trial(tmp_path, shape):
    for seed in range(60 * ROUNDS):
        random = Random(f"{shape}{seed}")
        opened, patients = spellings.trial(random)
        main, listed = spellings.tables(random, shape, opened, patients)
        sources = (
            spellings.source(random, main, tmp_path / "main", shape != "sideways"),
            listed and spellings.source(random, listed, tmp_path / "list", True),
        )
        trial = read(*sources)
        if seed % 4 == 0:
            assert essence(read(*sources, layout=trial.source.layout)) == essence(trial), seed
        totals = Counter(name for name, _ in patients)
        assert counts(trial) == {name: totals[name] for name in opened}, seed
        assert trial.exposure.tolist() == [(CENSUS - d).days + 1 for d in opened.values()], seed
        if shape != "table":
            expected = Counter((name, *_span(day, shape)) for name, day in patients)
            assert spans(trial, trial.history) == sorted((*k, n) for k, n in expected.items()), seed


def _span(day, shape):
    first = last = day
    if shape != "log":
        first = day.replace(day=1)
        last = (first + timedelta(31)).replace(day=1) - timedelta(1)
    return (first - CENSUS).days - 1, (last - CENSUS).days


def _damaged(random, content):
    for _ in range(random.randint(1, 4)):
        at = random.randrange(len(content) + 1)
        scrap = random.choice([random.choice(SCRAPS).encode(), random.randbytes(1), content[-20:]])
        content = content[:at] + scrap + content[at + random.choice([0, 1, 1, 8, 60]) :]
    return content


def _sound_or_refused(random, source, listed):
    census = random.choice([None, CENSUS, CENSUS, "2026-03-31", 12])
    options = random.choice([{}, {}, {}, {"cumulative": True}, {"date_order": "mdy"}])
    with suppress(InputError):
        trial = read(source, listed, census, **options)
        assert len(trial) == len(set(trial.names)) > 0
        assert (trial.start <= trial.end).all() and (trial.counted >= 0).all()
        assert np.isfinite(trial.exposure).all() and (trial.exposure[trial.counted > 0] > 0).all()
        if trial.history is not None:
            seen = np.bincount(trial.history.centre, trial.history.count, len(trial))
            assert (seen == trial.recruited).all() and (trial.history.end <= 0).all()


def test_damaged_text_raises_only_our_error(tmp_path):
    files, path = sorted(INPUTS.glob("*.csv")), tmp_path / "damaged.csv"
    for seed in range(300 * ROUNDS):
        random = Random(seed)
        path.write_bytes(_damaged(random, random.choice(files).read_bytes()))
        pairs = [(path, None), (path, INPUTS / "sites.csv"), (INPUTS / "sdtm_dm.csv", path)]
        _sound_or_refused(random, *random.choice(pairs))


def test_damaged_cells_raise_only_our_error():
    for seed in range(600 * ROUNDS):
        random = Random(seed)
        both = spellings.tables(random, random.choice(SHAPES), *spellings.trial(random))
        for _ in range(random.randint(1, 3)):
            rows = random.choice([each for each in both if each])
            row = random.choice([rows[0], random.choice(rows)])
            if random.random() < 0.3:
                for each in rows:
                    each.append(random.choice([None, *each[-2:]]))
                rows[0][-1] = random.choice(SCRAPS)
            elif random.random() < 0.1:
                del rows[random.randrange(len(rows)) + 1 :]
            else:
                row[random.randrange(len(row))] = random.choice(SCRAPS + ODD_CELLS)
        _sound_or_refused(random, *(rows and Sheet(rows) for rows in both))


@pytest.mark.parametrize("kind", WRITERS)
def test_damaged_workbooks_raise_only_our_error(tmp_path, kind):
    for seed in range(30 * ROUNDS):
        random = Random(seed)
        rows, _ = spellings.tables(random, random.choice(SHAPES), *spellings.trial(random))
        path = WRITERS[kind](tmp_path / "book", {"Data": rows})
        if kind == "xls" or seed % 4 == 0:
            content = bytearray(path.read_bytes())
            for _ in range(4):
                content[random.randrange(len(content))] = random.randrange(256)
            path.write_bytes(content)
        else:
            rezip(path, lambda _, part, r=random: _damaged(r, part) if r.random() < 0.3 else part)
        _sound_or_refused(random, path, None)
