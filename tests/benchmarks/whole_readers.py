"""Rules that read whole rankings, as most real code does."""

from auditor import mechanism


@mechanism("matching")
def rank_tables(prefs):
    places = [{other: place for place, other in enumerate(ranking)} for ranking in prefs]
    free, pairs = list(range(len(prefs))), []
    while len(free) > 1:
        agent = free.pop(0)
        mate = min(free, key=places[agent].get)
        free.remove(mate)
        pairs.append((agent, mate))
    return pairs


@mechanism("voting")
def majority(prefs):
    ballots = [tuple(ranking) for ranking in prefs]
    return int(2 * sum(ballot.index(1) < ballot.index(0) for ballot in ballots) > len(ballots))
