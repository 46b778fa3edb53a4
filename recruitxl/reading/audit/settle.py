"""Try each way of reading a source that is in doubt, and ask only if they disagree."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain, islice
from typing import Any, TypeAlias

from recruitxl import words
from recruitxl.errors import Choice, InputError, Message, QuestionError, Use
from recruitxl.reading.audit import marks, places, repeats, rivals, strays, sums
from recruitxl.reading.audit.evidence import Reading
from recruitxl.reading.findings import Question, listing
from recruitxl.reading.guess import rules
from recruitxl.reading.options import Options
from recruitxl.trial import Trial

Reader: TypeAlias = Callable[[Options], Reading]
End: TypeAlias = Trial | Question | None
Path: TypeAlias = tuple[Mapping[str, Any], ...]


def _rule(reading: Reading) -> Iterator[Question]:
    if reading.is_log and (question := rules.question(reading.table, reading.patients > 0)):
        yield question


# In the order of asking.
_KINDS = (
    places.doubts, sums.doubts, repeats.endings, repeats.references, repeats.hidden_ids,
    rivals.doubts, marks.studies, _rule, marks.doubts, marks.undated, repeats.doubts, strays.doubts,
)  # fmt: skip
# Each choice that is tried may raise a question with more, so the search must end.
_DEEPEST = 3
_MOST_CHOICES = 9
# The most readings that are searched for an expected total.
_MOST_READINGS = 40


def trial(read: Reader, options: Options) -> Trial:
    """The trial that a source shows, or else one `QuestionError`."""
    try:
        found = _settled(read, options) if options.expect is None else _expected(read, options)
    except Question as question:
        error = QuestionError(question.question, question.choices)
        vars(error)["problems"] = question.problems
        raise error from None
    return found


def _settled(read: Reader, options: Options, depth: int = 0) -> Trial:
    """`depth` counts the choices that are only being tried. Those get no doubts of their own."""
    try:
        reading = read(options)
    except Question as question:
        if depth and not (question.moot and depth < _DEEPEST):
            raise
        ends = [_end(read, options, choice, depth) for choice in question.choices]
        if question.moot and _agree(ends):
            return _settled(read, options.plus(question.choices[0].options), depth)
        raise (question if depth else _with_totals(read, options, question, ends)) from None
    for doubt in chain.from_iterable(kind(reading) for kind in _KINDS if not depth):
        ends = [
            reading.trial
            if choice is doubt.choices[doubt.as_read]
            else _end(read, options, choice, 0)
            for choice in doubt.choices
        ]
        if not (doubt.moot and _agree(ends)):
            raise _with_totals(read, options, doubt, ends)
    return replace(reading.trial, warnings=tuple(reading.table.findings.notes))


def _end(read: Reader, options: Options, choice: Choice, depth: int) -> End:
    """What a choice leads to: a trial, another question, or None for a problem."""
    answered = options.plus(choice.options)
    try:
        return None if answered == options else _settled(read, answered, depth + 1)
    except Question as question:
        return question
    except InputError:
        return None


def _with_totals(read: Reader, options: Options, question: Question, ends: list[End]) -> Question:
    """The question with each choice's total.

    A choice that leads to another question takes in its answers, which spares the user a step:
    the likeliest choice takes the first few, and any other only a sole answer.
    """
    choices = []
    for choice, end in zip(question.choices, ends, strict=True):
        steps = end.choices if isinstance(end, Question) else ()
        most = _MOST_CHOICES - len(ends) if choice is question.choices[0] else 0
        tried = steps[: min(most, 4)] if len(steps) > 1 else steps
        both = (_followed(choice, step) for step in tried)
        trials = [(each, _end(read, options, each, 0)) for each in both]
        joined = [c._replace(total=own.total) for c, own in trials if isinstance(own, Trial)]
        choices += joined
        if not joined or len(joined) < len(steps):
            choices.append(choice._replace(total=end.total if isinstance(end, Trial) else None))
    asked = Question(question.question, choices, of_total=question.of_total)
    asked.problems = question.problems
    return asked


def _followed(choice: Choice, step: Choice) -> Choice:
    """One choice that makes two."""
    both, names = (
        Options().plus(choice.options).plus(step.options),
        {**choice.options, **step.options},
    )
    shared = {name: getattr(both, name) for name in {*choice.options} & {*step.options}}
    return Choice(f"{choice.meaning}; {step.meaning[0].lower()}{step.meaning[1:]}", names | shared)


def _essence(trial: End) -> object:
    """All that a forecast depends on."""
    if not isinstance(trial, Trial):
        return object()
    history = trial.history
    arrays = [trial.recruited, trial.start, trial.end, trial.planned, trial.group, trial.cap]
    arrays += [history.centre, history.start, history.end, history.count] if history else []
    return trial.census, *(None if array is None else array.tobytes() for array in arrays)


def _agree(trials: Iterable[End]) -> bool:
    return len(set(map(_essence, trials))) == 1


def _paths(read: Reader, options: Options, path: Path) -> Iterator[tuple[Path, Trial | Question]]:
    """Where each way of answering the questions about the total leads."""
    try:
        yield path, _settled(read, options)
    except Question as question:
        yield path, question
        for choice in question.choices if question.of_total else ():
            if (answered := options.plus(choice.options)) != options:
                yield from _paths(read, answered, (*path, choice.options))
    except InputError:
        if not path:
            raise


def _expected(read: Reader, options: Options) -> Trial:
    """The one reading that gives the total which the user knows."""
    ends = list(islice(_paths(read, options, ()), _MOST_READINGS))
    trials = [(path, end) for path, end in ends if isinstance(end, Trial)]
    right = [(path, end) for path, end in trials if end.total == options.expect]
    questions = [end for _, end in ends if isinstance(end, Question)]
    if right and _agree([end for _, end in right]) and len(ends) < _MOST_READINGS:
        return _answered(*right[0])
    for question in questions:
        totals = {choice.total for choice in question.choices}
        if right or (not question.of_total and totals & {options.expect, None}):
            raise question
    totals = {end.total for _, end in trials} | {c.total for q in questions for c in q.choices}
    found = listing((f"{total:,}" for total in sorted(filter(None, totals))), joint="or") or "none"
    text = f"You expect {words.count(options.expect or 0, 'patient')}, but the data give {found}"
    if questions:
        raise Question(f"{text}. " + questions[0].question, questions[0].choices)
    census = f" by {words.day(day)}" if (day := trials[0][1].census) else ""
    raise InputError(
        f"{text}{census}. Check the census. Without ",
        Use("expect"),
        ", the account of what was read shows each centre's count and the rows that were left out.",
    )


def _answered(path: Path, trial: Trial) -> Trial:
    if not path:
        return trial
    used = Message.joined(" ", (use for options in path for use in Choice("", options).remedies))
    note = f"To give the {trial.total:,} expected, the data were read with " + used + "."
    source = replace(trial.source, answers=path)
    return replace(trial, source=source, warnings=(*trial.warnings, note))
