"""A profile of the reference, as the data that a user would give to `inspect`."""


def values_for(market, profile, chance):
    """Each agent's values, if the reports state them; at times for rankings of items too."""
    reports = profile.reports
    if market.kind == "scores":
        return [dict(enumerate(report)) for report in reports]
    if market.kind == "approval":
        pairs = zip(reports, market.options, strict=True)
        return [{option: int(option in report) for option in options} for report, options in pairs]
    has_weights = market.definition.has_items and market.problem != "school-choice"
    if market.kind == "strict" and has_weights and chance.random() < 0.4:
        drawn = (sorted(chance.sample(range(12), market.width), reverse=True) for _ in reports)
        return [dict(zip(*pair, strict=True)) for pair in zip(reports, drawn, strict=True)]
    return None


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
