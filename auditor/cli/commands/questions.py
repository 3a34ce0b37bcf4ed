"""The commands that ask about every profile of a size."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import auditor
from auditor.cli import options as o
from auditor.cli.output import conclude
from auditor.cli.progress import watching

ProblemName = Annotated[
    str,
    Argument(
        metavar="PROBLEM",
        help="A built-in problem such as voting, or your own as file.py or file.py:Name.",
    ),
]


@o.takes_flags
def audit(
    mech: o.Mech, as_json: o.Json = False, *, timeout: o.Timeout = 25, **options: Any
) -> None:
    """Ask every question that fits a mechanism. Start here.

    The answers come in one table. The exit status follows only what the decorator claims:
    truthful, ratio and properties.
    """
    with watching():
        from auditor.report.audits import audit_text

        report = auditor.audit(mech, timeout=timeout, **options)
    conclude(report, audit_text, as_json)


@o.takes_flags
def check(mech: o.Mech, as_json: o.Json = False, **options: Any) -> None:
    """Prove one claim, such as that no lie pays, or refute it.

    --property asks another question, such as whether the outcome is stable. Without -n it checks
    each size up to 6, and without -k each valid k. It stops at the first
    size that fails.
    """
    with watching():
        from auditor.report.verdicts import check_text

        report = auditor.check(mech, **options)
    conclude(report, check_text, as_json)


@o.takes_flags
def ratio(mech: o.Mech, as_json: o.Json = False, **options: Any) -> None:
    """Find the worst ratio or distortion, or decide a claimed one.

    The ratio is the best welfare over the rule's expected welfare, on the worst weights. With
    --measure cost it is the metric distortion, and with unit-sum the utilitarian distortion. If
    time runs out, it gives an instance for a lower bound, and any upper bound that is proved.
    """
    with watching():
        from auditor.report.ratios import ratio_text

        report = auditor.ratio(mech, **options)
    conclude(report, ratio_text, as_json)


@o.takes_flags
def bound(
    problem: ProblemName,
    file: Annotated[
        Path | None, Argument(metavar="[FILE]", help="One profile, as `auditor run` reads it.")
    ] = None,
    as_json: o.Json = False,
    **options: Any,
) -> None:
    """Find the best ratio or distortion that any rule can reach.

    The rule sees only the rankings, and may draw lots unless --deterministic is given. The ratio
    is taken on the profile in FILE or, with -n, on the worst profile of that size.
    """
    with watching():
        from auditor.report.bounds import bound_text

        report = auditor.bound(problem, file, **options)
    conclude(report, bound_text, as_json)


@o.takes_flags
def mix(
    rules: Annotated[
        list[str], Argument(metavar="MECH MECH...", help="Two or more rules for one problem.")
    ],
    as_json: o.Json = False,
    **options: Any,
) -> None:
    """Find the mixture of some rules that has the least worst ratio.

    It gives the chance with which to draw each rule, and a few instances that show that no other
    chances do better. It does not say whether the mixture is truthful.
    """
    with watching():
        from auditor.report.mixtures import mix_text

        report = auditor.mix(*rules, **options)
    conclude(report, mix_text, as_json)


@o.takes_flags
def design(
    problem: ProblemName,
    output: Annotated[
        Path | None,
        Option("-o", "--output", metavar="FILE", help="Write the rule that is found to this .py."),
    ] = None,
    as_json: o.Json = False,
    **options: Any,
) -> None:
    """Decide whether any rule has some properties.

    It gives a rule that makes no draws and that check has proved, or else a proof by cases, on a
    few profiles, that there is none.
    """
    with watching():
        from auditor.report.designs import design_text

        report = auditor.design(problem, output=output, **options)
    conclude(report, design_text, as_json)


@o.takes_flags
def diff(
    old: Annotated[str, Argument(metavar="OLD", help="The mechanism as it was, named as MECH is.")],
    new: Annotated[str, Argument(metavar="NEW", help="The mechanism as it is now.")],
    as_json: o.Json = False,
    **options: Any,
) -> None:
    """Prove that two versions give the same lottery on every profile.

    Otherwise it stores a profile on which they differ. Without -n it compares each size up to 6.
    """
    with watching():
        from auditor.report.verdicts import check_text

        report = auditor.diff(old, new, **options)
    conclude(report, check_text, as_json)
