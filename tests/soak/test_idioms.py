"""Each idiom that the programs use reads a lazy ranking just as it reads a list."""

import random

import pytest

from soak import idioms
from soak.readings import first_misread, reader

ANY_LENGTH = [*idioms.PROBES, *(f"{pick}\nv = y" for pick in idioms.BEST_IF_ANY)]
COMPLETE = [*idioms.FULL_PROBES, *(f"{pick}\nv = y" for pick in idioms.BEST + idioms.NOT_BEST)]


@pytest.mark.parametrize(
    ("kind", "probes"),
    [("short", ANY_LENGTH), ("strict", ANY_LENGTH + COMPLETE)],
    ids=["short", "strict"],
)
def test_every_idiom_reads_the_same(kind, probes, tmp_path):
    misread = {}
    for number, probe in enumerate(probes):
        (folder := tmp_path / str(number)).mkdir()
        source = reader(probe, [3, 0, 2], random.Random(number))
        misread[probe] = first_misread(source, kind, folder)
    assert {probe: found for probe, found in misread.items() if found} == {}
