"""The kinds of thing that a mechanism may return. All that depends on a kind is in its class."""

from auditor.model.returns.chances import Chances
from auditor.model.returns.kind import Returns
from auditor.model.returns.lottery import ReturnedLottery
from auditor.model.returns.tied_set import TiedSet

RETURNS: dict[str, Returns] = {
    kind.name: kind for kind in (Returns(), ReturnedLottery(), Chances(), TiedSet())
}
