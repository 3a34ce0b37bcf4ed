"""A checkpoint is tied to values by their spelling, so two values must not share one."""

import collections
import functools
import os
import subprocess
import sys

import pytest

from auditor.runtime.fingerprints import code_fingerprint
from auditor.runtime.loading.references import resolve

VALUES = """
import collections, dataclasses, datetime, decimal, enum, functools, pathlib, re, types
import numpy as np, pandas as pd
from auditor.runtime.value_text import ValueText

@dataclasses.dataclass(frozen=True, slots=True)
class Slotted:
    x: object

class Secretive:
    def __init__(self, x):
        self.x, self.me = x, self
    def __getstate__(self):
        return None

def values(x):
    return [
        collections.deque([x]), decimal.Decimal(x), types.MappingProxyType({0: x}), {x: 1}.keys(),
        datetime.date(2020, 1, x), pathlib.Path(str(x)), re.compile(str(x)), np.array([x]),
        pd.DataFrame([[x]]), pd.Series([1], index=[x]), functools.partial(max, x), {0: x}.get,
        [[[[[[[[[[x]]]]]]]]]], {Slotted("a"), Slotted("b"), Slotted(x)}, Secretive(x),
        set(enum.Enum("Role", {"A": 0, "B": x})), collections.defaultdict(list, a=x), 10**5000 + x,
    ]

for x in (1, 2):
    print(*(ValueText()(value) for value in values(x)))
"""


@pytest.fixture(scope="module")
def spelled():
    def under(seed):
        env = os.environ | {"PYTHONHASHSEED": seed}
        done = subprocess.run([sys.executable, "-c", VALUES], env=env, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return [line.split() for line in done.stdout.splitlines()]

    return under("1"), under("2")


def test_values_that_differ_are_spelled_apart(spelled):
    ones, twos = spelled[0]
    assert [place for place, one in enumerate(ones) if one == twos[place]] == []


def test_the_spelling_is_the_same_in_every_process(spelled):
    assert spelled[0] == spelled[1]


@pytest.mark.parametrize(
    "route",
    [
        "via = functools.singledispatch(lambda r: pick(r))",
        "via = functools.partial(collections.OrderedDict(a=lambda r: pick(r))['a'])",
        "held = collections.deque([lambda r: pick(r)])\nvia = lambda r: held[0](r)",
        "class C:\n  p = functools.cached_property(lambda _: pick)\nvia = lambda r: C().p(r)",
    ],
)
def test_a_helper_is_part_of_the_code_however_it_is_reached(route):
    def fingerprint(place):
        scope = {"__name__": "__main__", "collections": collections, "functools": functools}
        source = f"pick = lambda r: r[{place}]\n{route}\nrule = lambda prefs: via(prefs[0])"
        exec(compile(source, "cell", "exec"), scope)
        return code_fingerprint(resolve(scope["rule"], "voting"))

    assert fingerprint(0) == fingerprint(0) != fingerprint(1)
