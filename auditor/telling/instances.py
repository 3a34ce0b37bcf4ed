"""The outcome on a user's data, and its audit, in words."""

import textwrap
from collections.abc import Sequence
from fractions import Fraction

from auditor.claims.inspection.outcome import RunResult
from auditor.claims.inspection.results import Gain, InspectResult
from auditor.claims.results import Report, Verdict
from auditor.claims.settle import size_told
from auditor.data.intake import some
from auditor.data.layouts import LAYOUTS
from auditor.telling.stories import replay_command
from auditor.telling.text import columns, paragraphs
from auditor.telling.verdicts import unproved

_MOST_LIARS = 40
_MOST_PLACES = 6
_LONGEST_OUTCOME = 600
_DRAWS = {
    "none": "",
    "fixed": " with the file's draws",
    "every": " for any fixed draws",
    "average": " in expectation",
}


def run_told(result: RunResult) -> str:
    settled = result._settled
    if not result:
        return unproved(settled)
    header, *rows = result._table
    if header == ["agent", "partner"]:
        place = {name: number for number, name in enumerate(result.agents)}
        lines = columns([[a, "-", b] for a, b in rows if b and place[a] < place[b]], gap=1)
        lines += [f"{a} has no partner" for a, b in rows if not b]
    else:
        lines = columns(result._table)
    closing = _source(result.layout, result.completed)
    if result.seed is not None:
        closing.append(f"--seed {result.seed} gives this outcome again.")
    size = size_told(settled.n, settled.params)
    return paragraphs(f"{settled.mechanism} ({size})", lines, closing)


def _source(layout: str | None, completed: Sequence[str]) -> list[str]:
    lines = [f"The file was read as {LAYOUTS[layout]} (--as {layout})."] if layout else []
    if layout == "tsplib":
        lines.append("Its distances are the weights, so farther is better.")
    if completed:
        lines.append(f"The lists of {some(completed, 20)} were completed in file order.")
    return lines


def inspect_told(report: Report[InspectResult]) -> str:
    [result] = report.results
    if not result._lottery:
        return unproved(result)
    liars = [gain for gain in result.gains if gain.verdict is Verdict.REFUTED]
    draws = _DRAWS[result._draws] if result.seed is None else f" with seed {result.seed}"
    if liars:
        draws = " for some draws" if result._draws == "every" else draws
        finding = f"{len(liars):,} of {result.n:,} agents can gain by lying{draws}"
    elif result:
        finding = f"no agent can gain by lying{draws}"
    else:
        finding = f"no lie was found that pays{draws}"
    size = size_told(result.n, result.params)
    headline = f"{result.verdict}  {result.mechanism} on this data ({size}): {finding}"
    closing = [*_source(result.layout, result.completed), *_scope(result)]
    if liars and liars[0]._evidence and (first := liars[0].counterexample):
        stored = [gain for gain in liars if gain.counterexample]
        closing += [f"{len(stored):,} counterexamples are in {first.parent}."] * (len(stored) > 1)
        closing.append(replay_command(liars[0]._evidence, first))
    blocks = _liars(liars), _others(result), _outcome(result), _welfare(result), _metric(result)
    return paragraphs(headline, *blocks, closing)


def _amount(value: Fraction) -> str:
    """Exactly: as a decimal if it has a short one, as most users' numbers do."""
    places = next((p for p in range(21) if 10**p % value.denominator == 0), 0)
    if not places:
        return str(value)
    digits = str(value * 10**places).zfill(places + 1)
    return f"{digits[:-places]}.{digits[-places:]}"


def _order(names: Sequence[str], changed: int) -> str:
    """A few places, among them the first that the lie changes."""
    start = changed - 1 if changed + 2 > _MOST_PLACES < len(names) else 0
    end = start + _MOST_PLACES
    return " > ".join([*["..."] * (start > 0), *names[start:end], *["..."] * (len(names) > end)])


def _liars(liars: Sequence[Gain]) -> list[str]:
    rows = []
    for gain in liars[:_MOST_LIARS]:
        example = gain._evidence
        assert example is not None and gain.lie is not None
        market, options = example.market, example.names.options
        truth = [options[option] for option in example.call.profile[example.liar]]
        changed = next(place for place, name in enumerate(truth) if name != gain.lie[place])
        before, after = (next(iter(side)) for side in (example.truthful, example.lying))
        kept = {*market.partners(before)[example.liar]} & {*market.partners(after)[example.liar]}
        for verb, order, lottery in (
            ("ranks", truth, example.truthful),
            ("says", gain.lie, example.lying),
        ):
            cells = [f"{gain.agent} {verb}", _order(order, changed), "", ""]
            if len(lottery) == 1:
                # Those that the lie changes come first, as the list may be cut short.
                partners = sorted(market.partners(*lottery)[example.liar], key=kept.__contains__)
                cells[2] = f"gets {some([options[o] for o in partners], 4) or 'nothing'}"
            if gain.gain is not None:
                cells[3] = f"worth {_amount(example.utility(lottery))}"
            rows.append(cells)
        if gain.gain is not None:
            rows[-1][3] += f", a gain of {_amount(gain.gain)}"
            rows[-1][3] += " (another lie may pay more)" * bool(gain.reason)
    more = len(liars) - _MOST_LIARS
    return columns(rows) + [f"and {more:,} more; --json lists them all"] * (more > 0)


def _others(result: InspectResult) -> list[str]:
    lines = []
    for verdict, label in ((Verdict.PROVED, "No lie pays for"), (Verdict.UNDECIDED, "Undecided:")):
        names = [gain.agent for gain in result.gains if gain.verdict is verdict]
        if 0 < len(names) < len(result.gains):
            lines.append(f"{label} {some(names, 12)}.")
    reason = f"{result.reason[0].upper()}{result.reason[1:]}." if result.reason else ""
    return lines + textwrap.wrap(reason, 96, break_on_hyphens=False)


def _outcome(result: InspectResult) -> list[str]:
    assert result._names is not None and result._market is not None
    if len(result._lottery) > 1:
        return [f"The draws can give {len(result._lottery):,} outcomes."]
    told = result._names.told(result._market, *result._lottery)
    if len(told) > _LONGEST_OUTCOME:
        return ["`auditor run` prints the outcome."]
    return textwrap.wrap(f"The outcome is {told}.", 96, break_on_hyphens=False)


def _welfare(result: InspectResult) -> list[str]:
    own, low, high = result.welfare, result.optimum_at_least, result.optimum_at_most
    if own is None:
        return []
    rows = [["welfare" if len(result._lottery) == 1 else "expected welfare", _amount(own)]]
    if low is None or high is None:
        return columns([*rows, ["optimum", "not found in time; raise --timeout"]])
    if low < high:
        bounds = f"from {_amount(low)} to {_amount(high)}; raise --timeout to narrow this"
        return columns([*rows, ["optimum", bounds]])
    rows.append(["optimum", _amount(low)])
    if own < low:
        rows.append(["lost", f"{_amount(low - own)} ({float(1 - own / low):.1%})"])
    return columns(rows)


def _metric(result: InspectResult) -> list[str]:
    if result.welfare is None or result.metric:
        return []
    if result.shortcut is None:
        return ["There was no time to check the triangle inequality."]
    *steps, direct = map(_amount, result._lengths)
    path = result.shortcut
    return [
        f"The weights break the triangle inequality: {path[0]}-{path[-1]} weighs {direct}, "
        f"and {'-'.join(path)} only {' + '.join(steps)}.",
        "The paper's ratios assume a metric, so they do not apply.",
    ]


def _scope(result: InspectResult) -> list[str]:
    lines = []
    if result.welfare is None:
        lines.append("A lie counts if it pays under some weights that fit the liar's ranking.")
    other = "other data or other draws" if result._draws == "fixed" else "other data"
    return [*lines, f"The others' reports are held fixed. This says nothing of {other}."]
