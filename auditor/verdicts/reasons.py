"""Why a search gives no proof, and what a user can do about it."""

from typing import TYPE_CHECKING, NamedTuple

from auditor.model.errors import ASKED, FEW, Stopped, Undecided
from auditor.model.returns.floats import Floats
from auditor.runtime.workers.supervisor import Supervisor

if TYPE_CHECKING:  # a replay words its reasons too, and loads no search
    from auditor.search.runs import InputMode


class Reason(NamedTuple):
    cause: str
    advice: str

    def __str__(self) -> str:
        return f"{self.cause}; {self.advice}"


LEFT_OPEN = Reason(
    "its floats leave it open: they are no simple fractions, and any failure is so small that it "
    "may be only rounding",
    "use Fractions",
)
READ_AS_NONE = Reason(
    "its floats leave it open: the failure needs a chance to be 0 where the rule returned a very "
    "small one",
    "return Fractions",
)

_AS_FRACTIONS = "it returned floats, which were read as the simple fractions next to them"
#: What a verdict says of the floats that its rule used.
ABOUT_FLOATS = {
    Floats.NONE: None,
    Floats.ROUNDED: _AS_FRACTIONS,
    Floats.FAINT: f"{_AS_FRACTIONS}, and those below 1e-12 as 0",
    Floats.DRAWN: "it draws by floats that are no simple fractions, which were taken as they are",
    Floats.INEXACT: "it returned floats that are no simple fractions, and fails by a clear margin",
}


def floats_cannot_prove(floats: Floats | None, frame: str = "{}") -> Reason:
    """For a search that could see only clear failures, and saw none."""
    if floats is not Floats.INEXACT:
        return LEFT_OPEN
    cause = "it returned floats that are not next to simple fractions, and those cannot prove"
    return Reason(frame.format(cause), "return Fractions")


def why_undecided(
    reason: Undecided, supervisor: Supervisor, mode: "InputMode", has_size: bool = True
) -> str:
    """`has_size` says whether the user chose the number of agents, and so can lower it."""
    if not isinstance(reason, Stopped):
        return str(reason)
    parts = [f"{reason}, with {supervisor.progress}" if supervisor.progress else str(reason)]
    if mode.plain and mode.plain not in (FEW, ASKED):
        parts.append(f"it was given whole rankings, which is slow, because {mode.plain}")
    if mode.sampled:
        parts.append(f"its draws were sampled because {mode.sampled}")
    parts += reason.advised("raise --timeout or lower -n") if has_size else reason.advised()
    return "; ".join(parts)
