"""Random serial dictatorship, written the ways people write it for plain lists."""

from auditor import mechanism


def dictators(favourite):
    @mechanism("matching")
    def rule(prefs, rng, k):
        free, pairs = list(range(len(prefs))), []
        for _ in range(k):
            x = free.pop(rng.randrange(len(free)))
            y = favourite(prefs[x], free)
            free.remove(y)
            pairs.append((x, y))
        return pairs

    return rule


@dictators
def with_loop(ranking, free):
    for j in ranking:
        if j in free:
            return j


@dictators
def with_generator(ranking, free):
    return next(j for j in ranking if j in free)


@dictators
def with_min(ranking, free):
    return min(free, key=ranking.index)
