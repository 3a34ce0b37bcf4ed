"""The one place that refuses an option which a claim does not read."""

from collections.abc import Collection

from auditor.model.market import Market
from auditor.question import ASKING, Question

_ABOUT_LIES = ("liars", "coalition", "sets", "weak")


def refusal(
    name: str, reads: Collection[str], question: Question, market: Market, draws_matter: bool
) -> str | None:
    """Why the claim `name` cannot be asked with these options, if it cannot.

    An option that can change no answer in the setting is accepted by every claim.
    """
    if not question.ties and market.kind.states_values:
        return f"--no-ties has no meaning for {market.kind.plural}, which state the values"
    if reason := question.why_not_assumed(market):
        return reason
    changes_nothing = {
        "others": not market.kind.shares_weights,
        "metric": not market.kind.shares_weights,
        "expectation": not draws_matter,
    }
    for option in question.given(*(each for each in ASKING if each != "property")):
        word = question.notion if option == "notion" else option
        if word in reads or changes_nothing.get(word):
            continue
        flag = " ".join(question.flags(option)[: 2 if option in ("notion", "others") else 1])
        if word in _ABOUT_LIES and "liars" not in reads:
            return f"{flag} is about lies, so it has no meaning for --property {name}"
        why = {
            "expectation": ", which is about each outcome that can occur",
            "others": ", which is decided on every profile",
        }
        return f"{flag} has no meaning for --property {name}{why.get(word, '')}"
    return None


def why_not_by_sets(question: Question, market: Market, is_fixed: bool) -> str | None:
    if question.sets != "uniform" and not market.returns.is_tied_set:
        return f"--sets {question.sets} is for a function that returns a set; add --returns set"
    if question.sets != "uniform" and (question.notion == "weak" or not is_fixed):
        return f"--sets {question.sets} compares two sets, so it has no meaning in expectation"
    return None
