"""What makes a result show itself in a notebook."""

from collections.abc import Callable

#: For each MIME type, what writes a result as that. Results lie below the code that words them,
#: so `auditor.api`, through which every result comes, fills this in.
WRITERS: dict[str, Callable[[object], str]] = {}


class Displayed:
    def _repr_html_(self) -> str | None:
        return WRITERS["text/html"](self) if WRITERS else None

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {kind: write(self) for kind, write in WRITERS.items()}
