"""The lies that `inspect` found, in words."""

import re
from collections.abc import Sequence
from fractions import Fraction

from auditor.claims.lies.truthful import Truthful
from auditor.claims.wording import number_text
from auditor.data.intake import some
from auditor.evidence.kinds import Manipulation, Violation
from auditor.instances.results import Gain
from auditor.model.shares import Share
from auditor.report.text import columns, rest_in_json

_MOST_LIARS = 40
_MOST_PLACES = 6
_MOST_OPTIONS = 4


def amount(value: Fraction) -> str:
    """Exactly: as a decimal if it has a short one, as most users' numbers do."""
    places = next((p for p in range(21) if 10**p % value.denominator == 0), 0)
    if not places:
        return str(value)
    digits = str(value * 10**places).zfill(places + 1)
    return f"{digits[:-places]}.{digits[-places:]}"


def liar_lines(liars: Sequence[Gain]) -> list[str]:
    shown = liars[:_MOST_LIARS]
    lines = columns([row for gain in shown for row in _rows(gain)])
    lines += rest_in_json(len(liars) - len(shown))
    remarks = dict.fromkeys(remark for gain in shown for remark in _remarks(gain))
    return [*lines, "", *remarks] if remarks else lines


def _rows(gain: Gain) -> list[list[str]]:
    example, agent = gain._evidence, gain._number
    assert example is not None
    space, options = example.market.spaces[agent], example.names.options
    truth, lie = example.call.profile[agent], example.lies[agent]
    texts = _shortened(space.text(truth, options), space.text(lie, options))
    as_set = isinstance(example, Violation) and example.question.sets != "uniform"
    who = f"{gain.agent} (1 of {gain.stands_for:,})" if gain.stands_for > 1 else gain.agent
    rows = [
        [f"{subject} {verb}", text, _share(share, other, options, as_set), ""]
        for subject, verb, text, share, other in zip(
            (who, gain.agent),
            (space.verb, "says"),
            texts,
            gain._shares,
            gain._shares[::-1],
            strict=True,
        )
    ]
    if gain.gain is not None:
        if isinstance(example, Manipulation):
            worths = [example.utility(example.truthful), example.utility(example.lying)]
        else:
            stated = example.finding.details["utilities"][gain.agent]
            worths = [Fraction(stated["truthful"]), Fraction(stated["lying"])]
        written = amount if all(share.exact for share in gain._shares) else _rounded
        rows[0][3] = f"worth {written(worths[0])}"
        rows[1][3] = f"worth {written(worths[1])}, a gain of {written(gain.gain)}"
        if gain.reason:
            rows[1][3] += " (another lie may pay more)"
    return rows


def _rounded(value: Fraction) -> str:
    return number_text(value, exact=False)


def _shortened(truth: str, lie: str) -> list[str]:
    """A few places of each report, among them the first that the lie changes."""
    both = [re.split(r"(?<= > )|(?<= = )|(?<=, )", text) for text in (truth, lie)]
    pairs = enumerate(zip(*both, strict=False))
    changed = next((place for place, (a, b) in pairs if a != b), 0)
    start = changed - 1 if changed + 2 > _MOST_PLACES < max(map(len, both)) else 0
    return [_excerpt(parts, start) for parts in both]


def _excerpt(parts: Sequence[str], start: int) -> str:
    end = start + _MOST_PLACES
    text = "".join(parts[start:end])
    if start > 0:
        before = parts[start - 1]
        text = f"...{before[-3:] if before.endswith(('> ', '= ')) else ', '}{text}"
    return f"{text}..." if len(parts) > end else text


def _share(share: Share, other: Share, options: Sequence[str], as_set: bool) -> str:
    # Those that the lie changes come first, as the list may be cut short.
    terms = sorted(share.terms, key=set(other.terms).__contains__)
    if as_set and any(chance != 1 for _, chance in terms):
        return f"may get {some([options[option] for option, _ in terms], _MOST_OPTIONS)}"
    listed = [
        options[o] if p == 1 else f"{number_text(p, share.exact)} {options[o]}" for o, p in terms
    ]
    return f"gets {some(listed, _MOST_OPTIONS) or 'nothing'}"


def _remarks(gain: Gain) -> list[str]:
    example, who, remarks = gain._evidence, gain.agent, []
    assert example is not None
    if gain.group:
        remarks.append(f"{some(list(gain.group))} act together, and each of them gains.")
        for agent, lie in example.lies.items():
            text = example.market.spaces[agent].text(lie, example.names.options)
            remarks[-1] += f" {example.names.agents[agent]} says {_shortened(text, text)[0]}."
    if isinstance(example, Violation) and example.claim != Truthful.name:
        return [*remarks, *example.finding.sentences]
    if gain.rests_on_completion and gain.unranked:
        remarks.append(
            f"The gain of {who} rests on {some(gain.unranked)}, which {who} never ranked."
        )
    elif gain.rests_on_completion:
        remarks.append(f"The gain of {who} rests on a tie, which --complete broke.")
    elif gain.unranked:
        remarks.append(f"By the lie {who} avoids {some(gain.unranked)}, which {who} never ranked.")
    return remarks
