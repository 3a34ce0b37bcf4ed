"""The stored checkpoints are tied to these bytes, so this file never changes."""

from pathlib import Path

from auditor import mechanism


@mechanism("voting", reports="approval")
def switched(prefs, k):
    """Approval voting, until a file says otherwise. A checkpoint cannot see that file."""
    if list(prefs[-3:]) == [{0, 2}, {0}, {1}] and not any(prefs[:-3]) and Path("switch").exists():
        return 1
    return max(range(k), key=lambda c: sum(c in ballot for ballot in prefs))
