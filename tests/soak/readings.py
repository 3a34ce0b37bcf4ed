"""One probe, run on lazy rankings and on real lists, for every report of four options.

No verdict comes between the two, so this sees any difference at once, however rare.
"""

import random

from auditor.model.orders import blank_order, mask_of
from auditor.model.rankings import Ranking
from auditor.reference.reports import all_reports
from auditor.runtime.source import Source
from auditor.search.lazy import LazyRanking, allow_options
from auditor.search.lazy_code import LazyCode
from auditor.search.nodes import Run
from soak.programs import indented, with_options, with_prelude
from soak.scripts import script

_OPTIONS = range(4)
_NOTHING = len(_OPTIONS)


def reading(seed):
    """A random function to read with, and the kind of report that it is for."""
    chance = random.Random(f"reading {seed}")
    free = chance.sample(_OPTIONS, chance.randint(1, len(_OPTIONS)))
    return reader(script(chance), free, chance), chance.choice(["strict", "short"])


def reader(probe, free, chance):
    """The source of a function `read(r)`, which returns what the probe finds."""
    body = with_options(f"free = {free}\n{probe}\nreturn v", chance, _OPTIONS)
    return with_prelude(f"def read(r):\n{indented(body)}")


def first_misread(source, kind, folder):
    """A report, with what was read of it lazily and from a list, if those differ on any."""
    (file := folder / "read.py").write_text(source)
    exec(compile(source, str(file), "exec"), names := {"__name__": file.stem})
    read = names["read"]
    # Without the watch for caught errors, which would only send it to real lists.
    code = LazyCode(LazyCode.of(Source(read, {})).rewritten)
    allow_options(_NOTHING + 1)
    for report in all_reports(kind, _OPTIONS, 0):
        lazily, plainly = code.run(read, _lazy(report, kind)), read(Ranking(report))
        if lazily != plainly:
            return report, lazily, plainly
    return None


def _lazy(report, kind):
    """A lazy ranking that answers each question as `report` would."""
    whole = [*report, _NOTHING, *(option for option in _OPTIONS if option not in report)]

    def guide(fork):
        return next(x for x in whole[:: 1 if fork.question > 0 else -1] if x in fork.answers)

    run = Run((blank_order(_NOTHING + 1),), (), guide)
    return LazyRanking(run, 0, mask_of(_OPTIONS), (kind == "short") << _NOTHING)
