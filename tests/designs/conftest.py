import pytest

import auditor


@pytest.fixture
def design():
    def only(problem, n, k, properties, **options):
        options = {"timeout": 240, "jobs": 1, **options}
        [result] = auditor.design(problem, n, k, properties=properties, **options).results
        return result

    return only
