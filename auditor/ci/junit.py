"""The gate's findings as JUnit XML, with a test case for each check."""

import os
from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from auditor.ci.expectations import Checked, Status
from auditor.ci.log import failure_text, remarks
from auditor.evidence.store import check_folder, write_atomically
from auditor.model.errors import UsageError
from auditor.report.text import printable


def check_junit(path: Path) -> None:
    """Refuse a path that cannot be written before the checks are run."""
    if path.exists() and not path.is_file():
        raise UsageError(f"cannot write {path}: it is not a regular file")
    check_folder(path.parent)


def write_junit(checks: Sequence[Checked], path: Path) -> None:
    # An undecided check is a failure, not a skipped test: a CI server shows those as harmless.
    errors = sum(checked.status is Status.ERROR for checked in checks)
    totals = {
        "name": "auditor",
        "tests": str(len(checks)),
        "failures": str(sum(not checked for checked in checks) - errors),
        "errors": str(errors),
        "time": f"{sum(checked.seconds for checked in checks):.3f}",
    }
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals, skipped="0")
    for checked in checks:
        # `printable` spells out the characters that XML cannot hold, even escaped.
        name, time = printable(checked.name), f"{checked.seconds:.3f}"
        case = SubElement(suite, "testcase", classname="auditor.gate", name=name, time=time)
        if not checked:
            tag = "error" if checked.status is Status.ERROR else "failure"
            message = printable(checked.reason or "")
            SubElement(case, tag, type=checked.status, message=message).text = failure_text(checked)
        elif said := remarks(checked):
            SubElement(case, "system-out").text = printable(" ".join(said))
    indent(root)
    content = tostring(root, encoding="utf-8", xml_declaration=True)
    write_atomically(Path(os.path.realpath(path)), content + b"\n")
