"""Words that make a doubt stronger or lay it to rest. A word that is not here does neither."""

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
    return " ".join(re.findall(r"[^\W_]+|%", values.unaccented(text)))


def _any(*parts: str) -> re.Pattern[str]:
    """Any of these at the start of a word."""
    return re.compile(rf"\b(?:{'|'.join(' '.join(parts).split())})".replace("~", " ?"))


PLANS = "targets?|forecasts?|plan(?:ned)?|expected|projected|projections?|predicted|scheduled"
# A cell that says that its row is no real record.
VOID = _any(
    r"deleted duplicate voided void\b superseded dummy in~error mistake erroneous spurious test$",
    r"training$ practice$ demo$ uat$ dry~run do~not~(?:use|count|include|report)",
    r"ignore\b disregard dupe?$ not~(?:a~)?real~(?:patient|subject|participant) fake\b fictitious",
    r"(?:randomi[sz]ed|entered|enrolled|registered)~twice wrong~(?:patient|subject|participant)",
    r"geloscht storniert doppelt dublette irrtum supprime doublon par~erreur eliminad borrad",
    r"duplicad por~error eliminat[oa]\b duplicat[oa] verwijderd dubbel",
    r"(?:test|training|practice|demo)~(?:patient|subject|participant|record|entry|data|site|rand)",
)
# A cell that says that its person never joined, or whose record was set aside.
NOT_JOINED = _any(
    r"screen(?:ing)?~fail fail\w*~screen not~(?:randomi|enrol|eligible|included|assigned)",
    r"ineligible (?:randomi[sz]ation|enroll?ment|run~in|baseline)~fail pre~?screen",
    r"(?:before|prior~to|pre)~(?:randomi|enrol) criteria~not~met never~(?:randomi|enrol)",
    r"(?:nicht|non|no|niet)~(?:randomi|aleatori|inclu|eligib|eleg|geeignet) echec~de~(?:sel|scr)",
    r"fallo~de~(?:sel|cri|scr)",
)
# A status that may mean either of these.
SET_ASIDE = _any(
    r"cancel invalid reject removed archived inactive draft revoked annul obsolete error",
    r"excluded?$ declined refused delete$ remove$ rescind undone struck anulad annull ausgeschl",
    r"retracted",
)
# A heading over a mark of whether a row counts.
VALIDITY = _any(
    r"(?:in)?eligib elig\b (?:in)?valid\b delet duplic void error cancel include exclude test$",
    r"is~test dummy archiv removed? screen~fail genuine mistake supersed criteri latest",
    r"test~(?:patient|subject|participant|record|flag|data|site)",
    r"^(?:informed~)?consent(?:ed|~given|~obtained)?$ screen(?:ing)?~(?:result|outcome|pass)",
    r"(?:withdr|died|exclu|drop).*(?:before|prior~to|pre)~(?:randomi|enrol)",
    r"(?:randomi|enrol)\w+~(?:completed|done|confirmed|success)",
)
# The same, unless the rest of the heading is about the patient, as in "Active cancer".
WEAK_VALIDITY = _any(r"(?:in)?active\b count\b counts\b training pass(?:ed)?\b fail real\b")
# The same, but only over a yes or no: "Treatment allocated" may as well hold the arm.
ASKS_VALIDITY = _any(
    r"(?:primary|master|main|original|final|current)~(?:record|row|entry|copy|version)$ ^use$",
    r"^keep ^(?:entered|randomi[sz]ed|enrolled)~(?:in)?correct ^(?:completed|finished)~screen",
    r"^screen\w*~(?:completed|done) ^(?:treatment|arm|group)~(?:allocated|assigned)$ ^allocated$",
)
# Those who were never randomised are not in these populations.
POPULATION = _any(r"^itt ^intent\w*~to~treat ^randomi[sz]ed~(?:set|population)")
# Over the rows of the visit at which patients join.
TOOK_PLACE = re.compile(r"(?:visit |event )?(?:completed|done|occurred|attended|performed|missed)")
SIDE_STUDY = _any(r"sub~study optional bio~bank ancillary extension per~protocol pp\b")
# The whole of a heading over what became of a person or a record, as "Marital status" is not.
STATUS = re.compile(
    r"(?:(?:current|overall|final|patient|subject|subj|participant|pt|record|row|study|trial|case"
    r"|screen\w*|rand\w*|enrol\w*|recruit\w*|registration|eligibility) ?)*"
    r"(?:status|statut|estado|stato|zustand|disposition|decision|(?<=\w )(?:state|stage|type)"
    r"|outcome|(?<=\w )result)(?: (?:code|name|label|du patient|del paciente))?"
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
    r"laufend finaliz arruol geinclu gerandomi afgerond",
)
# A heading over something that is true of a recruit, or that befell one later.
TRAIT = _any(
    r"sex gender male female age\b aged race ethnic hispanic birth dob\b arm trt\b treat tx\b",
    r"group alloc strat cohort block kit\b dose dosed drug placebo control interven blind unblind",
    r"withdr discontinu drop lost ltfu died dead death dth deceas alive surviv censor event",
    r"complet compl?fl follow fu\b visit month week day\b end\b eo[st]\b terminat transfer saf itt",
    r"m?itt fas\b pp\b pprot eff per~protocol evaluab deviation violation ae\b sae\b adverse smok",
    r"diabet hypertens cancer tumou?r stroke asthma copd pregnan obes bmi weight height prior",
    r"previous history hx\b baseline comorb disease diagnos symptom severity ecog nyha hiv surg",
    r"chemo therap medic anticoag admi icu\b ventil vaccin respon relapse recurr progress sample",
    r"blood tissue biopsy scan mri\b ct\b ecg\b lab\b questionnaire diary substudy sub~study",
    r"optional contact email sms phone letter gp\b paid payment language interpreter version lock",
    r"frozen freeze sign verif sdv\b review monitor quer check entered touched remote method",
    r"consent re~?screen country region investigator pi\b user by$ source choice primary",
    r"heart cardi renal kidney liver atrial infect allerg inpatient marital employ educat nurse",
    r"coordinator doctor physician clinician surgeon cra\b role geschlecht sexe sexo sesso",
)
# A cell that describes a person, an arm or a way of working.
TRAIT_VALUE = re.compile(
    r"[mfw]|male|female|left|right|pos(itive)?|neg(ative)?|high|low|mild|severe|placebo|control"
    r"|web|online|(tele)?phone|paper|i[vw]rs|adult|child|unknown|other|[ivx]+[abc]?|v?\d+ \d+"
)
# A heading over numbers that are not a count of recruits.
OTHER_NUMBERS = _any(
    r"screen scr\b prescreen consent icf\b approach refer identif eligib ineligib assess invit",
    r"contact target plan expect forecast project predict goal budget commit contract quota cap\b",
    r"max min\b limit remain left\b short varian diff behind ahead % percent pct\b rate\b ratio",
    r"per\b avg average mean score rank days?\b weeks\b months\b years?\b time duration exposure",
    r"age\b withdr discontinu drop lost fail declin exclu complet ongoing active follow treat dos",
    r"died death quer page form crf visit s?aes?\b adverse deviation kit stock sample beds?\b",
    r"staff cost fee paid pay id\b code zip post phone tel\b order row\b index serial s~no\b sites",
    r"cent(?:re|er)s arm\b male female m[ae]n\b wom[ae]n control placebo interven cohort",
    r"ziel soll objecti objetiv obiettiv previs prevu geplant gescreen pledge agreed review",
    r"evaluab ^m?itt ^pp\b safety analys retain continu alive baseline done receiv return still",
    r"population capacity pi\b version irb\b terminat off~study on~study~now",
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
)
