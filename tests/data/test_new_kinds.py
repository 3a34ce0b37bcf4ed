"""A kind of report that the readers have never heard of."""

import pytest

from auditor import UsageError
from auditor.data.reading import read_instance
from auditor.model.problems import PROBLEMS
from auditor.model.reports import REPORTS
from auditor.model.reports.approval import Approval
from auditor.model.reports.short import Short
from auditor.model.reports.space import ReportSpace
from auditor.model.reports.strict import Strict

BALLOTS = {"x": ["A", "B", "C"], "y": ["C", "B", "A"]}


def read_as(monkeypatch, base, data, members, **options):
    monkeypatch.setitem(REPORTS, "new", type("New", (base,), {"name": "new", **members}))
    return read_instance(data, PROBLEMS["voting"], reports="new", **options)


def test_a_kind_that_does_not_say_how_is_not_read_as_a_ranking(monkeypatch):
    with pytest.raises(UsageError, match="novelties cannot be read from data"):
        read_as(monkeypatch, ReportSpace, BALLOTS, {"plural": "novelties"})


def test_a_kind_converts_a_row_itself(monkeypatch):
    top_two = classmethod(lambda cls, row: row.checked(row.ranking()[:2]))
    assert read_as(monkeypatch, Short, BALLOTS, {"from_file": top_two}).profile == ((0, 1), (2, 1))


@pytest.mark.parametrize(
    ("base", "layout"), [(Strict, None), (Short, None), (Approval, "approvals")]
)
def test_a_narrower_kind_checks_what_it_inherits(monkeypatch, base, layout):
    def read(self, argument):
        raise ValueError("it is too long")

    with pytest.raises(UsageError, match="the report of x is not valid: it is too long"):
        read_as(monkeypatch, base, BALLOTS, {"read": read}, layout=layout)
