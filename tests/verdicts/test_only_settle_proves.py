import ast
from dataclasses import replace
from pathlib import Path

import pytest

import auditor
from auditor.claims.lies.truthful import Truthful
from auditor.engines.engine import Answer, Engine, Inquiry, answer_of
from auditor.model.errors import Undecided
from auditor.question import Question
from auditor.runtime.loading.references import resolve
from auditor.runtime.sizes import rules_for
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.runs import InputMode
from auditor.verdicts.settle import covered, settle

SOURCE = Path(auditor.__file__).parent
RULE = next(rules_for(resolve("borda"), 3))
BLANK = auditor.Result(mechanism="borda", claim="truthful", n=3)


def test_no_other_file_gives_a_result_that_verdict():
    givers = {
        file.name
        for file in SOURCE.rglob("*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.Call)
        for value in (*node.args, *(keyword.value for keyword in node.keywords))
        for part in (value, getattr(value, "body", None), getattr(value, "orelse", None))
        if getattr(part, "attr", None) == "PROVED"
    }
    assert givers - {"audit.py"} == {"settle.py"}  # an audit only sums up its rows


def test_a_search_cannot_hand_in_a_proof():
    assert settle(BLANK, [RULE], Supervisor(), lambda _: covered(BLANK)).verdict == "proved"
    with pytest.raises(AssertionError, match="a proof of its own making"):
        settle(
            BLANK, [RULE], Supervisor(), lambda _: replace(BLANK, verdict=auditor.Verdict.PROVED)
        )


class FindsNothing(Engine):
    def __init__(self, is_complete=True, takes=True):
        self.is_complete, self.is_able = is_complete, takes

    def takes(self, claim):
        return self.is_able

    def search(self, inquiry):
        return Answer(is_complete=self.is_complete)


def test_an_answer_is_complete_only_if_each_stage_has_a_complete_one():
    claim = Truthful(Question(coalition=2), RULE.market, False)
    inquiry, stages = Inquiry(claim, RULE, InputMode(), Supervisor()), claim.stages()
    singles, pairs = ((FindsNothing(), stage) for stage in stages)
    for jobs in ([singles, pairs], [(FindsNothing(), claim)]):
        assert answer_of(jobs, inquiry, stages).is_complete
    for other in (FindsNothing(is_complete=False), FindsNothing(takes=False)):
        for jobs in ([singles, singles], [singles, (other, stages[1])], [(other, claim)]):
            with pytest.raises(Undecided):
                answer_of(jobs, inquiry, stages)
