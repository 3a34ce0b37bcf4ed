import pytest

from auditor.workers.pool import isolated
from auditor.workers.supervisor import Supervisor


def test_a_result_that_cannot_be_sent_names_the_cause():
    with pytest.raises(RuntimeError, match="cannot pickle 'generator'"):
        isolated(lambda: (x for x in "ab"), Supervisor())
