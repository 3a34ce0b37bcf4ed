"""A proof by cases in words. Each step names the claim that forces it."""

from collections.abc import Iterator, Sequence

from auditor.claims.axioms.base import Axiom
from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.claims.lies.truthful import Truthful
from auditor.claims.wording import share_text
from auditor.evidence.kinds import Argument
from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.names import Names, listing
from auditor.model.purpose import AMONG_FEASIBLE
from auditor.model.returns.kind import outcome_text
from auditor.model.valid_outcomes import knows_every_outcome
from auditor.model.weights import surely
from auditor.verdicts.cases import Cases, Proof, Step

_MOST_LISTED = 6

_Lines = Iterator[tuple[int, str]]


def demands_text(claims: Sequence[Claim], in_full: bool = False) -> str:
    """Completes "the rule ...", as in "is truthful and elects each Condorcet winner".

    A proviso that only weakens a claim is needed of a rule that has it, and not where none does.
    """
    said = [
        " ".join(
            [claim.holds, *(claim.provisos() if in_full or isinstance(claim, LieClaim) else ())]
        )
        for claim in claims
    ]
    plain = [each.removeprefix("is ") for each in said if each.startswith("is ")]
    parts = [f"is {listing(plain)}"] if plain else []
    parts += (each for each in said if not each.startswith("is "))
    return ", and ".join(parts) if len(plain) > 1 else listing(parts)


def argument_of(cases: Cases, proof: Proof, names: Names) -> Argument:
    return _Teller(cases, proof, names).argument(proof)


def _mentioned(proof: Proof) -> Iterator[Rankings]:
    for step in proof.steps:
        yield from (step.profile, *step.before)
    yield from filter(None, [proof.split])
    for _, inner in proof.cases:
        yield from _mentioned(inner)


class _Teller:
    def __init__(self, cases: Cases, proof: Proof, names: Names) -> None:
        self._wanted, self._allowed, self._main_names = cases.wanted, cases.allowed, names
        in_turn = dict.fromkeys([*_mentioned(proof), *cases.allowed])
        self._label = {profile: f"P{at}" for at, profile in enumerate(in_turn, 1)}

    def _names(self, profile: Rankings) -> Names:
        return self._main_names.resized(self._wanted.market_of(profile))

    def _outcomes(self, profile: Rankings, outcomes: Sequence[Outcome]) -> str:
        texts = (outcome_text(o, self._wanted.main.problem, self._names(profile)) for o in outcomes)
        return " or ".join(f"({t})" if " " in t and t[0] not in "{[" else t for t in texts)

    def _left(self, profile: Rankings, kept: Sequence[Outcome], among: Sequence[Outcome]) -> str:
        gone = [outcome for outcome in among if outcome not in kept]
        if len(kept) > _MOST_LISTED and len(gone) < len(kept):
            return f"anything {'else ' if among != self._wanted.outcomes(profile) else ''}but " + (
                self._outcomes(profile, gone)
            )
        return self._outcomes(profile, kept)

    def argument(self, proof: Proof) -> Argument:
        wanted, claims = self._wanted, self._wanted.claims[self._wanted.main]
        alone = [claim for claim in claims if claim.is_about_one_profile]
        has_column = bool(alone) and all(self._allowed.values())
        these = "this profile" if len(self._label) == 1 else f"these {len(self._label)} profiles"
        opening = [f"Suppose that there is one, which makes no draws, and look at {these}."]
        opening += wanted.other_sizes()
        if has_column:
            opening.append(f"The last column has what it can give, as it {demands_text(alone)}.")
        cells = [self._cells(profile) for profile in self._label]
        header = list(dict.fromkeys(key for row in sorted(cells, key=len)[::-1] for key in row))
        rows = [["", *header, *(["can give"] if has_column else [])]]
        for (profile, label), row in zip(self._label.items(), cells, strict=True):
            can = self._left(profile, self._allowed[profile], wanted.outcomes(profile))
            can = "anything" if self._allowed[profile] == wanted.outcomes(profile) else can
            rows.append([label, *(row.get(key, "-") for key in header), *([can] * has_column)])
        ending = (
            "No case is left, so there is no such rule."
            if proof.split
            else "So there is no such rule."
        )
        lines = [*self._lines(proof, ""), (0, ending)]
        proviso = "" if knows_every_outcome(wanted.main) else ", among the outcomes that were found"
        proviso += f", {AMONG_FEASIBLE}" if wanted.main.feasible else ""
        return Argument(demands_text(claims) + proviso, opening, rows, lines, wanted.remarks())

    def _cells(self, profile: Rankings) -> dict[str, str]:
        market, names = self._wanted.market_of(profile), self._names(profile)
        cells = {
            agent: space.text(report, names.options)
            for agent, space, report in zip(names.agents, market.spaces, profile, strict=False)
        }
        for name, where in market.inputs.items():
            entries = zip(market.spaces[where], profile[where], strict=True)
            texts = [space.text(entry, names.agents) for space, entry in entries]
            if market.input_owners[name] == {"items"}:
                texts = [f"{item}: {text}" for item, text in zip(names.items, texts, strict=True)]
            cells[name] = ", ".join(texts)
        return cells

    def _lines(self, proof: Proof, number: str) -> _Lines:
        depth = number.count(".")
        for at, step in enumerate(proof.steps):
            yield depth, self._step(step, is_first=not (at or depth))
        for at, (outcome, inner) in enumerate(proof.cases, 1):
            given = f"{self._outcomes(proof.split, [outcome])} on {self._label[proof.split]}"
            yield depth, f"Case {number}{at}: it gives {given}."
            yield from self._lines(inner, f"{number}{at}.")
        if proof.split and not proof.cases:
            yield from self._each_fails(proof.split)

    def _each_fails(self, profile: Rankings) -> _Lines:
        claims = [claim for claim in self._wanted.claims_on(profile) if claim.is_about_one_profile]
        for at, outcome in enumerate(self._wanted.outcomes(profile), 1):
            names, results = self._names(profile), [surely(outcome)]
            claim, found = next(
                (c, found) for c in claims for found in c.findings(names, profile, {}, results)
            )
            given = self._outcomes(profile, [outcome])
            yield 0, f"Case {at}: it gives {given}. Then it {claim.breaks}."
            yield 1, " ".join(found.sentences)

    def _step(self, step: Step, is_first: bool) -> str:
        before = step.before[step.profile]
        why = f"it {step.demand.claim.breaks}: {self._why(step)}"
        if not step.kept:
            return f"{'Whatever it gives,' if is_first else 'But then'} {why}"
        left = self._left(step.profile, step.kept, before)
        return f"On {self._label[step.profile]} it gives {left}, or else {why}"

    def _why(self, step: Step) -> str:
        """What would go wrong with the outcomes that the step strikes out."""
        demand, label = step.demand, self._label
        claim, first, names = demand.claim, demand.profile, self._names(demand.profile)
        gone = [outcome for outcome in step.before[step.profile] if outcome not in step.kept]
        supposed = {**step.before, step.profile: gone}
        if not demand.lies:
            asked = demand.example(supposed)
            if isinstance(claim, Axiom) and demand.change:
                *_, other = asked
                is_ = "stays the same" if other == first else f"is {label[first]}"
                gives = listing([f"{self._outcomes(p, supposed[p])} on {label[p]}" for p in asked])
                change = claim.told(demand.change, names)
                return f"{label[other]} {is_} {change}, yet it would give {gives}."
            gives = listing([f"{self._outcomes(p, [o])} on {label[p]}" for p, o in asked.items()])
            when = "if" if all(len(supposed[p]) == 1 for p in asked) else "for example if"
            return f"that is false on {label[first]}, {when} it gives {gives}."
        other = Call(first).lying(demand.lies).profile
        liars = [a for a, lie in demand.lies.items() if lie != first[a]]
        turn = f"{listing([names.agents[a] for a in liars])} can turn {label[first]} into "
        turn += label[other]
        if not isinstance(claim, Truthful):
            results = [surely(supposed[each][0]) for each in (first, other)]
            found = next(claim.findings(names, first, demand.lies, results))
            is_one = len(supposed[first]) == len(supposed[other]) == 1
            return f"{turn}. {'Then' if is_one else 'For example,'} {' '.join(found.sentences)}"
        gains = []
        for agent in demand.lies:
            new, old = (
                dict.fromkeys(share_text(claim.market.shares(o)[agent], names) for o in supposed[p])
                for p in (other, first)
            )
            who = "get" if len(demand.lies) == 1 else f"{names.agents[agent]} gets"
            gains.append(f"{who} {' or '.join(new)} in place of {' or '.join(old)}")
        return f"{turn}, and {', and '.join(gains)}."
