"""The words of trial management that say who counts. None of them describes a patient."""

from __future__ import annotations

import re
from typing import Any

from recruitxl.reading.cells import values


def spaced(cell: Any) -> str:
    """A cell or heading as lower-case words without accents.

    >>> spaced("RecordActive"), spaced("is_gelöscht?")
    ('record active', 'is geloscht')
    """
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", values.text(cell)).lower()
    return " ".join(re.findall(r"[^\W_]+|%", text if text.isascii() else values.unaccented(text)))


def _any(*parts: str) -> re.Pattern[str]:
    """Any of these at the start of a word. A ~ is a space that may be left out."""
    return re.compile(rf"\b(?:{'|'.join(' '.join(parts).split())})".replace("~", " ?"))


def _wholly(keys: str, others: str = "") -> re.Pattern[str]:
    """A heading that has one of the `keys`, and otherwise only words about a record or `others`."""
    about = (
        "is was has been this a the of as marked record row entry data patient subject subj"
        f" participant case flag fl yn y n ind indicator {others}"
    )
    key, other = ("|".join(each.split()).replace("~", " ?") for each in (keys, about))
    # In a name such as ISDELETEDFL, only the first and last words may lose their spaces.
    core = rf"(?:is|record|row)?(?:{key})(?:fl|flag|yn)?"
    return re.compile(rf"(?:(?:{other}) )*{core}(?: (?:{other}|{key}))*")


_YES = re.compile("1|-1|t|ja|j|oui|si|sim|tak|ano|igen|evet|kylla|да|是|wahr|vrai|[✓✔*]|[12] yes")
_NO = re.compile("0|f|ne(?:in|e|j|i|m)?|non|nao|nie|hayır|ei|нет|否|falsch|faux|[✗✘]|[012] no")
_WORD = re.compile(r"[^\W\d]{3}")
_NEGATION = re.compile(r"(not|non|no|un|in|nicht|niet|pas) ?(?=\w{4})")


def answers(cells: list[Any]) -> tuple[list[Any], list[Any]] | None:
    """The cells that say yes and those that say no, if the others are only blanks.

    >>> answers(["Ja", "Nein", ""]), answers(["valid", "invalid"]), answers(["F", "M"])
    ((['Ja'], ['Nein']), (['valid'], ['invalid']), None)
    """
    if len(cells) > 12:
        return None
    texts = ["" if values.is_missing(c) else spaced(c) or values.text(c) for c in cells]
    said = {*texts} - {"", "unknown", "unk", "u"}
    known = {t: bool(_YES.fullmatch(t)) for t in said if _YES.fullmatch(t) or _NO.fullmatch(t)}
    known |= {text: answer for text in said if (answer := values.answer(text)) is not None}
    if len(said) == 2 and not known:
        short, long = sorted(said, key=len)
        if (prefix := _NEGATION.match(long)) and long[prefix.end() :] == short and " " not in short:
            known = {short: True, long: False}
    if said != {*known} or said <= {"f"}:
        return None
    sides = [(cell, known.get(text)) for cell, text in zip(cells, texts, strict=True)]
    return [c for c, side in sides if side], [c for c, side in sides if side is False]


PLANS = "targets?|forecasts?|plan(?:ned)?|expected|projected|projections?|predicted|scheduled"
# A cell, in any column, that says that its row is no real record.
VOID = _any(
    r"^deleted$ ^duplicate\b duplicate$ voided ^void$ superseded ^dummy$ in~error by~mistake ^uat$",
    r"erroneous spurious dry~run do~not~(?:use|count|include|report) ignore\b disregard ^dupe?$",
    r"not~(?:a~)?real~(?:patient|subject|participant) fictitious ^fake$ ^mistake$",
    r"(?:randomi[sz]ed|entered|enrolled|registered)~(?:twice|wrongly|incorrectly)",
    r"wrong~(?:patient|subject|participant) (?:record|row|entry)~(?:was~)?deleted",
    r"geloscht storniert dublette irrtum supprime doublon par~erreur eliminad borrad",
    r"duplicad por~error eliminat[oa]\b duplicat[oa] verwijderd",
    r"(?:test|training|practice|demo|dummy|duplicate|deleted|fake)"
    r"~(?:patient|subject|participant|record|entry|data|site|rand)",
)
# The same, but only under a heading about the record: an arm may be "Test" or "Training".
SET_ASIDE = re.compile(
    r"^(?:(?:test|training|practice|demo|error|draft|excluded?|remove)$|cancel|invalid|reject|void"
    r"|removed|archived|revoked|annul|obsolete|delete|rescind|undone|struck|anulad|ausgeschl|dummy"
    r"|retracted|doppelt|dubbel)"
)
ABOUT_RECORD = _wholly(
    r"status state type notes? comments? remarks? environment mode action operation flags?",
    r"rand\w* enrol\w* transaction",
)
RECORD_STATUS = re.compile(r"(?:record|row) ?(?:status|state)")
# Headings over a yes or no. The first is also over the date or reason of a deletion.
_ENTERED = r"entered randomi[sz]ed enroll?ed registered created added recorded included"
DELETED = _wholly(
    r"deleted? deletion(?=~(?:date|reason|fl)) void(?:ed)? cancell?(?:ed|ation) geloscht storniert",
    r"on at by date reason for randomi[sz]ation",
)
MARKS_VOID = _wholly(
    r"deleted? dup(?:licated?)? void(?:ed)? cancell?ed dummy test demo uat fake invalid superseded"
    r" archived removed excluded? ignore inactive error mistake(?:n|nly)? wrong(?:ly)?"
    r" incorrect(?:ly)? erroneous(?:ly)? accidentally by~accident geloscht storniert supprime"
    r" training(?=~(?:record|data|site|patient|subject))",
    rf"{_ENTERED} in by site randomi[sz]ation",
)
MARKS_REAL = _wholly(
    r"active valid genuine real keep use counts? include correctly"
    r" (?:primary|master|main|current|latest)(?=~(?:record|row|entry))",
    rf"{_ENTERED} randomi[sz]ation",
)
QUALIFIED = _wholly(
    r"eligible elig eligibility randomi[sz]ed randomisiert enroll?ed enrl included consent(?:ed)?",
    r"given obtained informed",
)
FAILED = _wholly(r"ineligible scre?e?n(?:ing)?~fail\w*")
ALLOCATION = re.compile(
    r"((treatment|trial|study|allocated|randomi[sz]ed|planned) )*(arm(cd)?|allocation)"
    r"|(treatment|trial|study|allocated|randomi[sz]ed) (group|treatment)|kit( (no|number|id))?"
    r"|rand\w* (no|number|id|code|arm|group|result|treatment)|rand(no|num|id)|bras|brazo|trt01p"
)
# A cell that says that its person was never randomised; and those that may mean so.
NOT_RANDOMISED = _any(
    r"scre?e?n(?:ing)?~fail fail\w*~screen no[tn]~(?:randomi|enrol) never~(?:randomi|enrol)",
    r"(?:randomi[sz]ation|enroll?ment|run~in|baseline)~fail (?:nicht|no|niet)~(?:randomi|aleatori)",
    r"(?:withdr|died|exclu|drop)[\w\s]*(?:before|prior~to|pre)~(?:randomi|enrol)",
    r"echec~de~(?:sel|scr) fallo~de~(?:sel|cri|scr)",
)
NOT_JOINED = _any(
    NOT_RANDOMISED.pattern.replace(" ?", "~"),
    r"no[tn]~(?:eligible|included|assigned) ineligible ^pre~?screen criteria~not~met ^declined$",
    r"^refused$ ^pending$ ^notassgn ^excluded$",
    r"(?:nicht|non|no|niet)~(?:inclu|eligib|eleg|geeignet)",
)
# The whole of a heading over what became of a person, as "Marital status" is not.
STATUS = re.compile(
    r"(?:(?:current|overall|final|patient|subject|subj|participant|pt|study|trial|case"
    r"|screen\w*|rand\w*|enrol\w*|recruit\w*|registration|eligibility) ?)*"
    r"(?:status|statut|estado|stato|zustand|disposition|decision|(?<=\w )(?:state|stage|type)"
    r"|(?<=\w )(?:outcome|result))(?: (?:code|name|label|du patient|del paciente))?"
)
# The status of someone who joined, whatever became of them.
JOINED = _any(
    r"randomi enrol includ recruit accru regist activ ongoing on~(?:study|trial|treat|arm|interv)",
    r"off~(?:study|trial|treat) in~(?:study|trial|progress) treat complet finish follow fu\b ltfu",
    r"withdr\w* discontinu terminat drop lost died dead death deceas expired alive transfer end",
    r"clos open lock signed verified frozen available eligible consent~withdr allocat assigned",
    r"success valid confirm ok\b live\b current participat unblind dos(?:ed|ing) eo[st]\b early",
    r"adverse incomplete unverified submitted approved accepted baseline$ pass aktiv actif attiv",
    r"abgeschl ausgeschied beendet abgebr eingeschl inclus termin sorti en~cours aleatori retirad",
    r"laufend finaliz arruol geinclu gerandomi afgerond censor",
)
# What became of recruits. Counts under these may be parts of the total, or to be added to it.
FINISHED = _any(r"complet finish discontinu withdr[ae]w terminat drop lost off~study")
# A heading over numbers that are not a count of recruits, even if it mentions them.
OTHER_NUMBERS = _any(
    r"screen scr\b prescreen consent icf\b approach refer identif eligib ineligib assess invit",
    r"contact target plan expect forecast project predict goal budget commit contract quota cap\b",
    r"max min\b limit remain left\b short varian diff behind ahead % percent pct\b rate\b ratio",
    r"per\b avg average mean score rank days?\b weeks\b months\b time duration exposure",
    r"age\b withdr discontinu drop lost fail declin exclu complet ongoing active follow treat dos",
    r"died death quer page form crf visit s?aes?\b adverse deviation kit stock sample beds?\b",
    r"staff cost fee paid pay id\b code zip post phone tel\b order rows?\b index serial sites",
    r"cent(?:re|er)s arm\b male female m[ae]n\b wom[ae]n control placebo interven cohort s~no\b",
    r"ziel soll objecti objetiv obiettiv previs prevu geplant gescreen pledge agreed review",
    r"evaluab ^m?itt ^pp\b safety analys retain continu alive baseline done receiv return still",
    r"population capacity pi\b version irb\b terminat off~study on~study~now ^years?$",
)
RECRUITS = _any(r"rand enrol enr\b recruit accru inclu(?:ded|sion) allocat")
IN_ALL = _any(r"total overall cum to~date so~far since all(?:~time)?\b ever lifetime running grand")
EARLIER = _any(r"before prior previous earlier brought carried b~f$ pre\b up~to vorher avant antes")
# A heading over a date that is not that of joining.
OTHER_DATES = _any(
    r"birth dob\b brth death died dth withdr discontinu complet end\b last next due follow fu\b",
    r"visit week month day~\d screen consent icf\b rfic modif updat creat export print entered",
    r"sign lock verif diagnos admi discharg surg sample dos treat fail plan expect off\b status",
    r"open activat clos rfen rfx rfp dmdtc eo[st]\b terminat report refer approach unblind",
    r"event left\b",
)


def telling_words(cell: Any, words: re.Pattern[str]) -> str:
    """A filter's value for a cell that has such words, or "". Free text may name a patient.

    >>> telling_words("In error", VOID), telling_words("Ann Lee: in error", VOID)
    ('In error', '*in*error*')
    """
    match = words.search(text := spaced(cell))
    if match is None or not re.search(r"[\s\d]", text[: match.start()] + text[match.end() :]):
        return values.text(cell) if match else ""
    return f"*{match[0].replace(' ', '*')}*"


def saying(cells: list[Any], *words: re.Pattern[str]) -> list[str]:
    """A filter's values for all the cells that have any of these words."""
    worded = (cell for cell in cells if isinstance(cell, str) and _WORD.search(cell))
    said = (telling_words(cell, each) for cell in worded for each in words)
    return list(dict.fromkeys(filter(None, said)))
