import json
import re
import shutil
import subprocess

import pytest

import auditor
from auditor.report.latex_text import escaped

pytestmark = pytest.mark.xdist_group("examples")


@pytest.mark.parametrize(
    ("name", "spelled"),
    [
        ("$a_1 & 5%#{}", r"\$a\_1 \& 5\%\#\{\}"),
        ("\\x^~", r"\textbackslash{}x\textasciicircum{}\textasciitilde{}"),
        ("[a---b]", "{[}a-{}-{}-b{]}"),
        ("a\n", r"a\textbackslash{}n"),
        ("e\u0301ß名", r"\'{e}\ss{}\auditorchar{540D}{名}"),
    ],
)
def test_latex_escapes(name, spelled):
    assert escaped(name) == spelled


def test_a_small_table_is_one_plain_tabular(examples):
    fragment = auditor.show(examples["stable"], "latex").content
    assert (
        r"c & A $\succ$ B & nothing \\" in fragment
        and r"B & a $\succ$ c $\succ$ b & 1 seat" in fragment
    )
    assert fragment.count(r"\begin{tabular}") == 2 and r"\linewidth" not in fragment


def test_a_wide_table_goes_on_below_and_loses_no_weight(crowd):
    fragment = auditor.show(crowd, "latex").content
    weights = [w for row in json.loads(crowd.read_text())["weights"].values() for w in row.values()]
    cells = re.findall(r"& (\d+)", fragment)
    assert sorted(map(int, cells)) == sorted(2 * weights)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_with_no_package_and_fits_the_page(project, examples, odd, crowd, district):
    characters = "".join(map(chr, [*range(0x250), 0x2028, 0x1F600]))
    body = [auditor.show(f, "latex").content for f in [*examples.values(), odd, crowd, district]]
    body += [escaped(character) + "\n" for character in characters]
    start, end = r"\documentclass{article}\begin{document}", r"\end{document}"
    project.write("paper.tex", "\n".join([start, *body, end]))
    command = ["pdflatex", "-no-shell-escape", "-halt-on-error", "-interaction=batchmode", "paper"]
    done = subprocess.run(command, capture_output=True, timeout=300)
    log = (project.folder / "paper.log").read_text(errors="replace")
    assert done.returncode == 0 and "Missing character" not in log, log
    assert re.findall(r"Overfull.*\n.*", log) == []
