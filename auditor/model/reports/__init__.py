"""The kinds of report. All that depends on a kind is in its class."""

from auditor.model.reports.approval import Approval
from auditor.model.reports.scores import Scores
from auditor.model.reports.short import Short
from auditor.model.reports.single_peaked import SinglePeaked
from auditor.model.reports.space import ReportSpace
from auditor.model.reports.strict import Strict
from auditor.model.reports.tied import Tied

REPORTS: dict[str, type[ReportSpace]] = {
    kind.name: kind for kind in (Strict, Short, Tied, Approval, Scores, SinglePeaked)
}
