import contextlib
import json

import pytest
from support import examples as made


@pytest.fixture(scope="session")
def found(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    (folder / "rules.py").write_text(made.RULES)
    with contextlib.chdir(folder):
        return made.find_all(folder)


@pytest.fixture
def examples(found, project):
    """A file of each kind by name, with the rules that they are about in the current folder."""
    project.write("rules.py", made.RULES)
    return found


@pytest.fixture
def odd(project):
    """A counterexample whose names look like markup and code."""
    document = json.loads(made.TOUR.read_text())
    names = dict(zip(document["agents"], made.NAMES, strict=True))
    return project.write("odd.json", json.dumps(made.renamed(document, names)))


@pytest.fixture
def crowd(project):
    return project.write("crowd.json", made.crowd())


@pytest.fixture
def district(project):
    return project.write("district.json", made.district())
