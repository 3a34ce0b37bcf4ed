"""What the watch for caught errors may and may not take for a stand-in's doing."""

import auditor


class Stock:
    def __init__(self, items):
        self.items = set(items)

    def __contains__(self, item):
        return item in self.items


def picks_from_stock(prefs, k):
    stock, got = Stock(range(k)), []
    for ranking in prefs:
        try:
            got.append(next(item for item in ranking if item in stock))
        except StopIteration:
            got.append(None)
        stock.items.discard(got[-1])
    return got


def test_a_loop_test_that_cannot_be_tried_ahead_is_no_caught_error():
    [result] = auditor.check(picks_from_stock, 4, 4, problem="assignment", jobs=1).results
    assert (result.verdict, result.basis) == ("proved", "lazy")
