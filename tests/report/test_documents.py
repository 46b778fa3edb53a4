"""What the two files say, and what they must never hold."""

import io
import json
import re
import zipfile
from collections import Counter
from datetime import datetime
from html.parser import HTMLParser
from pathlib import Path

import docx
import numpy as np
import pytest
from docx.oxml.ns import qn

import recruitxl as rx
from recruitxl import words
from recruitxl.answer import pages, sections
from recruitxl.answer.results import Results
from recruitxl.report import blocks
from tests.support import run

QUESTION = ["--target", 600, "--by", "2027-06-30"]
STATISTICS = r"alpha|beta|drift|adjusted|bayes|plug-?in|poisson|gamma|median|quantile|interval"


class Page(HTMLParser):
    """An HTML file's tags, and the text of each part of its body."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if data.strip() and ("body", {}) in self.tags:
            self.texts.append(data)

    def alts(self):
        return [
            attributes["alt"] for tag, attributes in self.tags if attributes.get("class") == "wide"
        ]


def word_texts(path):
    paragraphs = docx.Document(path).element.body.iter(qn("w:p"))
    return [paragraph.text for paragraph in paragraphs if paragraph.text]


def report(capsys, *arguments):
    status, out, err = run(capsys, "report", *arguments)
    assert (status, err) == (0, "")
    return out


def said(parts):
    """All the text of some blocks."""
    found = []
    for block in parts:
        match block:
            case blocks.Heading(text) | blocks.Paragraph(text) | blocks.Chart(text):
                found.append(text)
            case blocks.Bullets(items):
                found += items
            case blocks.Tiles(rows) | blocks.Table(_, rows):
                found += [" | ".join(row) for row in rows]
    return "\n".join(found)


def content(trial=None, **question):
    """The words of page one and of the rest. Every chart is drawn, to see that it can be."""
    trial = trial or rx.read("patients.csv", "centres.csv", "2026-06-30")
    pilots = question.pop("checkpoints", None)
    found = pages.report(Results.of_model(rx.outlook(trial), checkpoint=pilots, **question))
    for block in (*found.front, *found.rest):
        assert not isinstance(block, blocks.Chart) or block.png(False).startswith(b"\x89PNG")
    assert not re.search(STATISTICS, said(found.front), re.I)
    return said(found.front), said(found.rest)


def totals(**options):
    log = Counter(line[:3] for line in Path("patients.csv").read_text().splitlines()[1:])
    centres = [line.split(",") for line in Path("centres.csv").read_text().splitlines()[1:]]
    names, opened = zip(*centres, strict=True)
    table = {"centre": names, "opened": opened, "recruited": [log[name] for name in names]}
    return rx.read({**table, **options}, census="2026-06-30")


def test_both_files_say_the_same_and_users_text_stays_text(demo, capsys):
    hostile = "<script>alert(1)</script> & {{7*7}} $x^$ =1+1"
    for name in ("patients.csv", "centres.csv"):
        Path(name).write_text(Path(name).read_text().replace("S03", hostile))
    lines = Path("patients.csv").read_text().splitlines()
    ids = ["subject id", *(f"PT{7000 + place}X" for place in range(len(lines) - 1))]
    Path("patients.csv").write_text("\n".join(map(",".join, zip(ids, lines, strict=True))))
    options = [*demo, *QUESTION, "--checkpoint", "2026-03-31=120", "--name", f"{hostile}\x01 Øst"]
    printed = [report(capsys, *options, "--out", name) for name in ("r.docx", "r.html")]
    page, texts = Page("r.html"), word_texts("r.docx")
    assert page.texts == texts
    assert texts[0] == f"{hostile}\\x01 Øst"
    assert {hostile, "Green, with 106"} < set(texts)

    # Word would join two tables that touch.
    assert not docx.Document("r.docx").element.xpath(
        "//w:tbl[following-sibling::*[1][self::w:tbl]]"
    )
    pictures = docx.Document("r.docx").inline_shapes
    assert [picture._inline.docPr.get("descr") for picture in pictures] == page.alts()
    assert len(page.alts()) == 4
    assert all(alt.startswith("Chart of") and re.search(r"\d", alt) for alt in page.alts())

    assert not {"script", "link", "iframe", "object", "a"} & {tag for tag, _ in page.tags}
    sources = [v for _, each in page.tags for key, v in each.items() if key.startswith("src")]
    assert len(sources) == 8
    assert all(source.startswith("data:image/png;base64,") for source in sources)
    html = re.sub(r"base64,[^\"]*", "", Path("r.html").read_text(encoding="utf-8"))
    assert not re.search(r"url\(|@import|https?:", html)
    with zipfile.ZipFile(io.BytesIO(Path("r.docx").read_bytes())) as package:
        parts = [
            package.read(n).decode() for n in package.namelist() if n.endswith(("xml", "rels"))
        ]
    assert not re.search(r"External|vbaProject", "".join(parts))
    assert not re.search(r"PT7\d+X", "".join([html, *parts, *printed]))


def test_page_one_gives_the_figures_of_the_json_and_no_others(demo, capsys):
    found = json.loads(report(capsys, *demo, *QUESTION, "--json"))
    front, rest = content(target=600, by="2027-06-30")
    figures, outlook = found["progress"], found["outlook"]

    def day(text):
        return words.day(np.datetime64(text).item())

    assert f"184 | 10 behind an even spread ({figures['target_to_date']:.0f})" in front
    assert f"{figures['recent_rate']:.1f} a month | {figures['required_rate']:.1f} a month" in front
    assert f"in time | {outlook['chance']:.0%} |" in front
    assert f"ask for | {day(figures['safe_date'])} |" in front
    assert f"around {day(outlook['time']['median_date'])}" in front.splitlines()[0]
    assert f"at {found['pace']:g} a month from {day(found['open_on'])}" in front
    assert "since no plan was given" in front and "target to date" not in front + rest
    assert day(figures["straight_line_date"]) in rest.split("Appendix")[1]
    assert day(figures["straight_line_date"]) not in front
    assert "taken from today's list" in rest
    verdict = run(capsys, "backtest", *demo)[1].split("\n\n")[0]
    assert " ".join(verdict.split()) in rest
    assert "Jun 2026 | 24 | 27 | 184 | 194 | −10" in rest
    assert "| Behind: an average centre would have 10 by now." in rest
    adjusted = rx.fit(rx.read("patients.csv", "centres.csv", "2026-06-30")).total_by("2027-06-30")
    assert all(f"{end}" in rest.split("Appendix")[1] for end in adjusted.interval())


def test_totals_alone_leave_out_the_history_and_say_so(demo):
    front, rest = content(totals(), target=600, by="2027-06-30", checkpoints={"2026-03-31": 120})
    assert "Rate now needed | 34.7 a month" in front
    assert rest.count("left out, because the data give each centre's total") == 2
    assert "Not known" in rest
    assert "There is no backtest" in rest


def test_a_trial_that_is_ahead_asks_for_nothing(demo):
    front, _ = content(target=300, by="2027-06-30")
    assert "87 ahead of an even spread (97)" in front
    assert "no extension is needed" in front
    assert "Extra centres" not in front


@pytest.mark.parametrize(("by", "in_time"), [("2026-12-31", "Yes"), ("2026-02-28", "No")])
def test_a_finished_trial_says_when_it_finished(demo, by, in_time):
    front, rest = content(target=106, by=by)
    day = sorted(line[4:] for line in Path("patients.csv").read_text().splitlines()[1:])[105]
    assert f"The target of 106 was reached on {words.day(np.datetime64(day).item())}" in front
    assert f"Finished in time | {in_time}" in front
    assert "Centres to call" not in rest


@pytest.mark.parametrize("by", ["2026-05-31", "2026-06-30"])
def test_a_missed_deadline_still_has_a_safe_date(demo, by):
    front, _ = content(target=250, by=by)
    assert "66 patients still to find" in front
    assert "Chance of finishing in time | 0%" in front
    assert "an extension of" in front


def test_the_extension_reaches_the_safe_date(demo):
    front, _ = content(target=600, by="2027-06-30")
    day, months = re.search(r"ask for \| (.*?) \| .*? extension of (\d+) months", front).groups()
    days = (datetime.strptime(day, "%d %b %Y") - datetime(2027, 6, 30)).days
    assert (int(months) - 1) * 30.4375 < days <= int(months) * 30.4375


def test_a_checkpoint_before_the_trial_is_a_slip():
    model = rx.outlook(rx.Trial.from_counts([9, 4], [200, 90], census="2026-06-30"))
    with pytest.raises(rx.InputError, match=r"2020-01-01 is before the trial began \(2025-12-13"):
        rx.progress(model, target=50, by="2027-06-30", checkpoints=[("2020-01-01", 5)])


def test_page_one_says_what_caps_and_limits_it_cannot_allow_for():
    groups = [rx.Group("A", 9), rx.Group("B", most_extra=2)]
    made = {"census": "2026-06-30", "group": ["A", "B"], "groups": groups}
    front, _ = content(rx.Trial.from_counts([9, 4], [200, 90], **made), target=80, by="2027-06-30")
    assert "too low if the 1 centre at a cap" in front and "--cheapest keeps to them" in front


def test_a_trial_whose_centres_have_closed_gets_no_date(demo):
    trial = rx.Trial.from_counts([9, 4], [200, 90], closes_in=0, census="2026-06-30")
    front, _ = content(trial, target=50, by="2027-06-30")
    assert "Safe date to ask for | None" in front


def test_centres_are_set_beside_their_plan(demo):
    trial = rx.read(
        {
            "centre": ["A", "B", "C", "D"],
            "planned opening": ["2026-01-01", "2026-02-01", "2026-05-15", "2026-09-01"],
            "opened": ["2026-01-20", "2026-03-01", None, None],
            "recruited": [9, 6, 0, 0],
        },
        census="2026-06-30",
    )
    _, rest = content(trial, target=60, by="2027-06-30")
    assert "2 centres have opened, against 3 planned by now." in rest
    assert rest.count("4 centres: 2 open, 1 still to open and 1 overdue") == 3
    assert re.search(r"C \| 0 \| [\d.]+ \| Overdue: due to open on 15 May 2026", rest)


def test_a_large_trial_lists_only_the_most_urgent_centres():
    counts = np.random.default_rng(1).negative_binomial(0.5, 0.01, 500)
    trial = rx.Trial.from_counts(counts, 700, census="2026-06-30")
    _, rest = content(trial, target=50_000, by="2027-06-30")
    assert rest.count("| Behind:") == 10 and re.search(r"these 10, .* and \d+ more", rest)


@pytest.mark.parametrize("more", [None, 0, 7])
def test_page_one_says_how_many_unlisted_centres_it_assumed(demo, more):
    model = rx.outlook(rx.read("patients.csv", census="2026-06-30"), more_centres=more)
    front = said(sections.blocks(Results.of_model(model, target=700, by="2027-06-30"), "front"))
    counts = [int(number) for number in re.findall(r"(\d+) more centres", front)]
    assert counts == {None: [model.unlisted_centres], 0: [], 7: [7]}[more]
    assert ("on top of" in front) == bool(counts)


def test_a_named_method_is_owned_up_to_without_its_name(demo, capsys):
    front = report(capsys, *demo, *QUESTION, "--method", "adjusted")
    assert "only if every centre keeps its average rate so far" in " ".join(front.split())
    assert not re.search(STATISTICS, front, re.I)
