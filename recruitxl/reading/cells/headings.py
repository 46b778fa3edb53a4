"""Tell from a heading what its column holds.

A heading has a role only if every word of it is understood, so "Randomised last month" and
"Target enrolment" have none. Within a role, a lower rank wins.
"""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache

SITE = (
    "(?:study|trial|project|participating|recruiting|clinical|investigator|investigational)?"
    "(?:site|centre|center|ctr|hospital|hosp|clinic|institution|inst|practice|zentrum|centro)s?"
)
_ID = "(?:id|identifier|no|nr|num|number|code|ref)"
_PERSON = "(?:patient|subject|subj|participant|pt|pat)"
_DATE = "(?:date|datetime|dt|dtc|dtm|dat|datum|fecha|day|time|timestamp|on|at)"
_RANDOMISED = (
    "randomi[sz](?:ed|ations?)|random|rando|rand|rnd"
    "|randomisier(?:t|ungs?)|randomisatie|aleatorizacion|randomizzazione"
)
_ENROLLED = (
    "enroll?(?:ed|ments?)?|enr|recruit(?:ed|ment|s)?|accru(?:ed|als?)|inclu(?:ded|sions?)"
    "|(?:study|trial)?entry|entered|onstudy|einschluss|inclusie"
)
_REGISTERED = "registered|registrations?"
_CONSENTED = "(?:informed)?consent(?:ed|s)?|icf(?:signed)?|rfic"
_SCREENED = "screen(?:ed|ing)?"
_ACTIVATED = (
    "activat(?:ion|ed)|active|open(?:ed|ing|s)?|ouverture|apertura|greenlight|readytoenroll?"
)
_INITIATED = "initiat(?:ion|ed)(?:visit)?|siv"
_PLANNED = (
    "(?:planned|plan|expected|target|projected|anticipated|forecast|scheduled|estimated|proposed)"
)
_UNIT = "(?:days?|d|weeks?|wks?|months?|mths?|mos?|years?|yrs?)"
_ABOUT_SITE = (
    f"{SITE}|{_DATE}|siv|of|de?|the|actual|to|for|since|from|recruitment|enroll?ment|accrual"
)
_ABOUT_DATE = f"{_DATE}|{_PERSON}|of|de?|der|the|actual|visit|and|local|utc|gmt"
_ABOUT_COUNT = (
    f"total|number|num|no|nr|n|of|{_PERSON}s?|actual|todate|count|cumulative|cum|sofar|sum|overall"
    "|monthly|weekly|permonth|perweek|inmonth|new|site(?=accru|enrol|recruit|randomi)"
)


def _among(keys: str, others: str) -> str:
    return f"(?:{others})*(?:{keys})(?:{others}|{keys})*"


# The ranks of a count or a date of patients. The last is never taken unless the user names it.
CONSENTED, SCREENED = 7, 8
# The rank of a heading that does not say what was counted or dated, or what started or ended.
VAGUE = 5
_EVENTS = (
    (0, _RANDOMISED), (1, _ENROLLED), (3, _REGISTERED), (CONSENTED, _CONSENTED),
    (SCREENED, _SCREENED),
)  # fmt: skip
_OPENINGS = ((0, _ACTIVATED), (1, _INITIATED), (VAGUE, "start(?:ed)?"))

# The first match decides. An "event" is a count, a date or a yes/no: its cells tell which.
_RULES = (
    ("centre", 0, f"{SITE}{_ID}"),
    ("centre", 1, f"(?:{SITE}){{1,2}}|(?:redcap)?(?:dataaccessgroup|dag)"),
    ("centre", 2, f"{SITE}(?:name|abbreviation)|nameof{SITE}|{SITE}{_ID}?(?:and)?name"),
    ("centre", 3, f"{SITE}mnemonic|(?:institute|centrum|klinik|prufzentrum)(?:{_ID}|name)?"),
    ("centre", VAGUE, "rowlabels|location"),
    ("patient", 0, "usubjid|uniquesubjectid(?:entifier)?"),
    ("patient", 1, f"(?:study|trial)?{_PERSON}{_ID}|nopatient|recordid|pid|ptid"),
    ("patient", 2, f"{_PERSON}|record"),
    ("patient", 3, f"(?:randomi[sz]ation|rand|screening|enroll?ment|case){_ID}"),
    ("patient", VAGUE, "id"),
    ("patient", VAGUE + 1, f"(?:study|trial){_ID}"),
    ("census", 0, f"(?:data)?(?:census|asof|asat|cutoff|datacut|snapshot){_DATE}?"),
    ("status", 0, f"{SITE}(?:recruitment|enroll?ment|activation)?status"),
    ("status", 1, f"(?:current|recruitment|enroll?ment|randomi[sz]ation|{_PERSON})?status"),
    ("arm", 0, "armnrs|armcd|arm"),
    ("year", 0, "(?:calendar|financial|fiscal)?(?:year|yr)|fy"),
    ("date", VAGUE, "date|datetime|day|datum|fecha"),
    ("month", 0, _among("month|period", f"year|calendar|of|{_RANDOMISED}|{_ENROLLED}")),
    (
        "month",
        0,
        "(?:calendar|reporting|financial|fiscal|year)?(?:quarter|qtr|period|month|halfyear)",
    ),
    ("month", 1, "(?:month|period|quarter)(?:start|end|beginning)(?:ing)?(?:date)?|yyyymm"),
    ("week", 0, "(?:iso)?(?:week|wk)(?:commencing|beginning|(?:start|end)(?:ing)?|of)?(?:date)?"),
    ("week", 0, "wc|we"),
    ("exposure", 0, _among("exposure", f"{_UNIT}|in|of|time|total|{SITE}")),
    (
        "exposure",
        1,
        f"(?:{SITE}|noof|numberof)?(?:{_UNIT}(?<!day)(?<!month)(?<!week)(?<!year)|time|duration)"
        f"(?:since)?(?:{_ACTIVATED}|recruiting|enrolling)(?:in)?{_UNIT}?"
        f"|(?:open|active|recruiting)(?:for|time|duration)?(?:in)?(?:days|weeks|months|years)",
    ),
    *(("opened", rank, _among(keys, _ABOUT_SITE)) for rank, keys in _OPENINGS),
    *(("planned", rank, _among(keys, f"{_ABOUT_SITE}|{_PLANNED}")) for rank, keys in _OPENINGS),
    ("opened", VAGUE + 1, "(?:currently|still)?(?:recruiting|enrolling)"),
    ("planned", VAGUE + 1, f"{_PLANNED}(?:date)?"),
    ("closed", 0, _among("clos(?:ed|ure|ing|es?)|deactivat(?:ed|ion)", _ABOUT_SITE)),
    ("closed", 0, _among("(?:recruitment|enroll?ment)(?:end|stop)(?:ed|ped)?", _ABOUT_SITE)),
    ("closed", 1, _among("close(?:d)?out(?:visit)?|cov", _ABOUT_SITE)),
    ("closed", VAGUE, _among("end(?:ed)?|stop(?:ped)?|terminat(?:ed|ion)", _ABOUT_SITE)),
    *(("event", rank, f"(?:is|{_PERSON})?(?:{keys})(?:yn|fl|flag)?") for rank, keys in _EVENTS),
    *(("recruited", rank, _among(keys, _ABOUT_COUNT)) for rank, keys in _EVENTS),
    *(("date", rank, _among(keys, _ABOUT_DATE)) for rank, keys in _EVENTS),
    ("date", 2, "rfstdtc|rfstdt"),
    ("recruited", VAGUE, _among(f"{_PERSON}s|count|cumulative", _ABOUT_COUNT) + "|n"),
    ("recruited", VAGUE + 1, "(?:grand|row)?total|actual|achieved|sum"),
)

_FORMAT = re.compile(r"\b(?:(?:d{1,2}|m{1,3}|mon|y{2,4})[-/. ]){2}(?:d{1,2}|m{1,3}|y{2,4})\b")
_ASIDE = re.compile(r"[(\[] ?(n|optional|required|if any|if closed|y/n|utc)? ?[)\]]")
AS_OF = re.compile(r"\b(?:as (?:of|at|on)|up to|through)\b(?=.*\d)")


@cache
def _compiled(rule: str) -> re.Pattern[str]:
    return re.compile(rule)


def squashed(heading: str) -> str:
    """The letters and digits of a heading, so that SITEID, site_id and "Site ID" are the same."""
    heading = _ASIDE.sub("", _FORMAT.sub("", AS_OF.split(heading.lower())[0]))
    # OpenClinica ends each name with the numbers of its event and form.
    heading = re.sub(r"_e\d+(_c?\d+)+$", "", heading)
    heading = re.sub("#|n°", "no", heading).replace("%", "percent")
    return "".join(filter(str.isalnum, unicodedata.normalize("NFD", heading)))


@lru_cache(maxsize=4096)
def role(heading: str) -> tuple[str, int] | None:
    """The role of a heading and its rank.

    >>> role("Site Activation Date"), role("No. randomized"), role("Target enrolment")
    (('opened', 0), ('recruited', 0), None)
    """
    if len(heading) > 100:
        return None
    letters = squashed(heading)
    if letters in _PLAIN:
        return _PLAIN[letters]
    if letters.isalpha() and len(letters) <= 45:
        for name, rank, rule in _RULES:
            if _compiled(rule).fullmatch(letters):
                return name, rank
    return None


# Our own headings skip the rules, whose compiling would delay a worksheet's first formula.
_PLAIN = {
    "centre": ("centre", 1), "opened": ("opened", 0), "closed": ("closed", 0),
    "recruited": ("event", 1), "exposure": ("exposure", 0), "date": ("date", VAGUE),
    "month": ("month", 0), "patient": ("patient", 2),
}  # fmt: skip


def wordy_date(heading: str) -> int | None:
    """The rank of a heading that says in more words than `role` knows when patients joined.

    >>> wordy_date("3. Date randomised to treatment"), wordy_date("Planned randomisation date")
    (0, None)
    """
    letters = squashed(heading).lstrip("0123456789")
    others = (
        f"{_ABOUT_DATE}|dttm|when|wh(?:at|ich)|was|this|in|to|treatment|study|trial|site|i[vwx]rs"
        "|irt|raw|please|enter|performed"
    )
    if len(letters) <= 60 and re.search("date|dat|dttm|when", letters):
        for rank, keys in ((0, f"{_RANDOMISED}|allocat(?:ion|ed)"), (1, _ENROLLED)):
            if _compiled(_among(keys, others)).fullmatch(letters):
                return rank
    return None


# Of these words within a heading, some make its date another than that of joining.
_NAMES_RANDOMISATION = re.compile(r"rand|allocat")
_MERELY_RAND = re.compile(r"(?<![a-z])(?:(?:b|g|st)rand|rand[ _-]?(?:36|12))", re.I)
_NAMES_ENROLMENT = re.compile(r"enrol|recruit|inclusion|accru")
_NOT_JOINING = re.compile(
    "plan|expect|sched|due|since|post|pre(?!g)|window|first|last|latest|end|clos|open|start|stop"
    "|target|estimat|fail|not|prior|before|after|modif|updat|creat|substudy|rerand|unblind|criter"
)


def stems(heading: str) -> str:
    """A squashed heading, less words such as "brand" that only seem to speak of randomisation."""
    return squashed(_MERELY_RAND.sub("", heading))


def date_rank(heading: str) -> int | None:
    """What a heading over dates says of joining, as a rank, even if some of it is not understood.

    >>> date_rank("DS_RANDDAT_1"), date_rank("Consent date"), date_rank("Last randomised")
    (0, 7, None)
    """
    name, rank = role(heading) or ("", wordy_date(heading))
    if rank is not None:
        return rank if name in ("", "date", "event") else None
    letters = stems(heading)
    for rank, words in enumerate((_NAMES_RANDOMISATION, _NAMES_ENROLMENT)):
        if words.search(letters) and not _NOT_JOINING.search(letters):
            return rank
    return None


def date_order(heading: str) -> str | None:
    """The order that a heading such as "Date (dd/mm/yyyy)" announces."""
    found = _FORMAT.search(heading.lower())
    order = "".join(dict.fromkeys(re.findall("[dmy]", found[0]))) if found else ""
    return order if order in ("dmy", "mdy", "ymd") else None


def unit(heading: str) -> str | None:
    """The unit of time in a heading: "day", "week", "month" or "year"."""
    for name, spelling in (
        ("month", r"month|mth|mos?$|^mos?(?=open|active|since|recruiting|enrolling|of|exposure)"),
        ("week", "week|wk"),
        ("year", "year|yr"),
        ("day", "day"),
    ):
        if re.search(spelling, squashed(heading)):
            return name
    return None
