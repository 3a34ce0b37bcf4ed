"""The library's verbs. Each reads its options, asks a claim and stores the evidence."""

from auditor.display import WRITERS

# Only a notebook asks for these, so a command does not pay for their imports.


def _text(result: object) -> str:
    from auditor.report.views import text_of

    return text_of(result)


def _html(result: object) -> str:
    from auditor.report.views import html_of

    return html_of(result)


WRITERS.update({"text/plain": _text, "text/html": _html})
