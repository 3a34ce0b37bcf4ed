"""A profile of the reference, as the data that a user would give to `inspect`."""


def values_for(market, profile, chance):
    """A profile, and its agents' values if the reports state them, and at times if they do not.

    Agents who share weights get random ones, with ties, and so another profile.
    """
    reports = profile.reports
    if market.kind == "scores":
        return profile, [dict(enumerate(report)) for report in reports]
    if market.kind == "approval":
        pairs = zip(reports, market.options, strict=True)
        return profile, [{o: int(o in report) for o in options} for report, options in pairs]
    if market.problem in ("school-choice", "two-sided") or chance.random() < 0.4:
        return profile, None
    if market.kind == "strict" and not market.definition.has_items:
        shared = {(a, b): chance.randint(1, 4) for b in range(market.n) for a in range(b)}
        values = [
            {b: shared[min(a, b), max(a, b)] for b in row} for a, row in enumerate(market.options)
        ]
        ranked = (tuple(sorted(row, key=row.get, reverse=True)) for row in values)
        return profile._replace(reports=tuple(ranked)), values
    if not all(reports) or len({o for report in reports for o in _flat(report)}) < market.width:
        return profile, None  # a row or a column would be empty
    return profile, [_falling(report, chance) for report in reports]


def _flat(entry):
    return [o for each in entry for o in _flat(each)] if isinstance(entry, tuple) else [entry]


def _falling(report, chance):
    levels = sorted(chance.sample(range(1, 13), len(report)), reverse=True)
    return {o: level for tier, level in zip(report, levels, strict=True) for o in _flat(tier)}


def data_for(market, profile, values):
    """The data, and the options that say how it is to be read."""
    agents = [f"a{number}" for number in range(market.n)]
    has_items = market.definition.has_items
    names = [f"i{number}" for number in range(market.width)] if has_items else agents

    def named(entry, names):
        return [named(each, names) for each in entry] if isinstance(entry, tuple) else names[entry]

    if values and market.kind != "approval":
        rows = [{names[option]: row[option] for option in sorted(row)} for row in values]
        options = {"layout": "weights"}
    else:
        rows = [named(report, names) for report in profile.reports]
        options = {"layout": "approvals" if values else "rankings"}
    data = dict(zip(agents, rows, strict=True))
    if market.problem == "two-sided":
        sides = {"first": agents[: market.k], "second": agents[market.k :]}
        data = {side: {agent: data[agent] for agent in own} for side, own in sides.items()}
    elif market.problem == "school-choice":
        options["priorities"] = dict(zip(names, named(profile.priorities, agents), strict=True))
        options["capacities"] = dict(zip(names, profile.capacities, strict=True))
        options["params"] = None
    elif has_items:
        options["items"] = names
    return data, options
