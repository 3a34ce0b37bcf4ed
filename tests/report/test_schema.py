"""The published schema, held against what auditor writes and reads."""

import json
from importlib import resources

import pytest
from jsonschema import Draft202012Validator
from support.examples import ROOT

import auditor
from auditor.claims.registry import CLAIMS
from auditor.model.reports import REPORTS
from auditor.model.returns import RETURNS

pytestmark = pytest.mark.xdist_group("examples")

TEXT = resources.files("auditor.evidence").joinpath("counterexample.schema.json").read_text()
SCHEMA = Draft202012Validator(json.loads(TEXT))
GONE = object()


def test_the_docs_publish_the_schema_that_the_package_ships():
    Draft202012Validator.check_schema(SCHEMA.schema)
    assert (ROOT / "docs/counterexample.schema.json").read_text() == TEXT


def test_every_written_file_is_valid(examples, crowd, district):
    kept = [*ROOT.glob("counterexamples/*"), *ROOT.glob("tests/release/**/counterexamples/*.json")]
    assert len(kept) > 40
    for file in [*examples.values(), *kept, crowd, district]:
        assert [e.message for e in SCHEMA.iter_errors(json.loads(file.read_text()))] == [], file


def test_those_files_are_of_every_kind(examples):
    documents = [json.loads(file.read_text()) for file in examples.values()]
    for key, every in (("claim", CLAIMS), ("report_kind", REPORTS), ("returns", RETURNS)):
        assert {document.get(key) for document in documents} >= set(every)
    kinds = {(document["version"], document["kind"]) for document in documents}
    assert len(kinds) == 4 + 5 + 1


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("matching", "format", "other"),
        ("matching", "version", 3),
        ("matching", "kind", "property"),
        ("matching", "agents", ["a", "a", "c", "d"]),
        ("matching", "rankings", GONE),
        ("matching", "rankings/a", "b"),
        ("matching", "weights/a/b", -1),
        ("matching", "weights/a/b", "1/0"),
        ("matching", "model/ties", "no"),
        ("matching", "liar", GONE),
        ("matching", "lying/outcome", GONE),
        ("matching", "lying/outcome", [[0, 1]]),
        ("matching", "draws", [1]),
        ("in expectation", "lying/lottery", []),
        ("ratio", "better", GONE),
        ("ratio", "ratio", "large"),
        ("crash", "cause", "boredom"),
        ("difference", "baseline", GONE),
        ("difference", "new/0/chance", GONE),
        ("stable", "version", 1),
        ("stable", "report_kind", "long"),
        ("stable", "priorities", GONE),
        ("stable", "capacities/A", 1.5),
        ("stable", "result", {}),
        ("stable", "fixed_draws", GONE),
        ("stable", "failure/blocking_pair", ["c"]),
        ("school lie", "lies", GONE),
        ("school lie", "lying", GONE),
        ("school lie", "failure/values", GONE),
        ("efficient", "failure/better", GONE),
        ("envy", "failure/envied_share", GONE),
        ("tied", "reports/a", ["A", "B", "C"]),
        ("scores", "lies/a", ["A"]),
        ("committee", "reports/a", ["A", "A"]),
        ("chances", "lying/chances/a/A", "-1/4"),
        ("set", "lying/set", []),
        ("schools differ", "old", []),
    ],
)
def test_a_broken_file_is_refused_by_the_schema_and_by_auditor(
    examples, project, name, path, value
):
    document = holder = json.loads(examples[name].read_text())
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("/"))
    for step in steps:
        holder = holder[step]
    if value is GONE:
        del holder[last]
    else:
        holder[last] = value
    assert not SCHEMA.is_valid(document)
    with pytest.raises(auditor.UsageError):
        auditor.show(project.write("broken.json", json.dumps(document)))
