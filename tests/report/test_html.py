import html
import json
import os
import re
import shutil
import subprocess
import sys

import pytest
from support.examples import TOUR, Page

import auditor
from auditor.report import markup

pytestmark = pytest.mark.xdist_group("examples")

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DATA = {
    "<b>": ["&", "c", "d"],
    "&": ["c", "<b>", "d"],
    "c": ["d", "&", "<b>"],
    "d": ["c", "<b>", "&"],
}

# It runs in a page that holds each of ours in a frame, and says what it sees in them.
PROBE = """
const seen = [...document.querySelectorAll("iframe")].map(({contentDocument: page, width}) => {
  const boxes = (within, what) => [...within.querySelectorAll(what)].map(e => e.getBoundingClientRect());
  const outside = (a, b) => a.left < b.left || a.right > b.right || a.top < b.top || a.bottom > b.bottom;
  const [first, second] = boxes(page, "figure");
  return {
    width: Number(width),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    isStacked: second.top >= first.bottom,
    drawn: boxes(page, "svg text").filter(box => box.width > 0).length,
    smallest: Math.min(...boxes(page, "svg text").map(box => box.height)),
    cut: [...page.querySelectorAll("svg")].flatMap(
      svg => boxes(svg, "text, rect[rx]").filter(box => outside(box, svg.getBoundingClientRect()))).length,
    lost: [...page.links].filter(link => !page.getElementById(link.hash.slice(1))).length,
    loaded: page.defaultView.performance.getEntriesByType("resource").length,
    text: page.body.innerText,
  };
});
document.body.textContent = JSON.stringify(seen);
"""


@pytest.fixture(scope="module")
def audited(tmp_path_factory):
    path = tmp_path_factory.mktemp("audit") / "pages" / "audit.html"
    return auditor.audit("school_proposing", 2, html=path, jobs=1, timeout=300), path.read_text()


def test_the_page_has_each_question_and_each_counterexample(audited):
    audit, source = audited
    page, refuted = Page(source), [row for row in audit.rows if row.verdict == "refuted"]
    assert all(row.title in page.text and row.command in page.text for row in audit.rows)
    links = [attributes["href"] for tag, attributes in page.elements if tag == "a"]
    targets = {f"#{attributes['id']}" for _, attributes in page.elements if "id" in attributes}
    assert len(links) == len(refuted) >= 3 and set(links) == targets
    # The single liar also answers the question about pairs, and is shown once.
    assert page.count("svg") == 2 * page.count("section") == 2 * (len(refuted) - 1)
    assert not page.tags & {"script", "img", "iframe"} and "://" not in source


def test_the_command_writes_the_page_of_a_rule_that_cannot_load(project):
    project.write("rule.py", "raise ValueError('<script>')")
    done = project.run("audit", "rule.py", "--html", "audit.html")
    page = Page((project.folder / "audit.html").read_text())
    assert done.returncode == 4 and "<script>" in page.text and "script" not in page.tags


@pytest.mark.parametrize(
    ("target", "cause"),
    [(".", "a folder"), ("rule.py/a.html", "not a folder"), ("rule.py", "not an HTML page")],
)
def test_a_page_that_cannot_be_written_is_refused_before_any_code_runs(project, target, cause):
    rule = project.write("rule.py", "open('ran', 'w')")
    assert cause in project.refused("audit", "rule.py", "--html", target)
    assert os.listdir() == ["rule.py"] and rule.read_text() == "open('ran', 'w')"


def test_every_counterexample_is_a_page_with_its_pictures(examples):
    for name, file in examples.items():
        page, document = Page(auditor.show(file, "html").content), json.loads(file.read_text())
        has_one_side = name in ("own property", "condorcet")
        assert page.count("svg") == (0 if document["kind"] == "fault" else 2 - has_one_side), name
        assert set(document["agents"]) <= set(page.text.splitlines()) and file.name in page.text


@pytest.mark.parametrize(
    ("ask", "says", "pictures"),
    [
        (lambda: auditor.check("greedy_matching", "2-3", jobs=1), "is truthful at this size", 2),
        (lambda: auditor.check("borda", 2, count=True, jobs=1), "of 36 profiles", 2),
        (lambda: auditor.check("borda", 2, jobs=1).results[0], "is not truthful", 2),
        (lambda: auditor.check("borda", 9, timeout=1e-6), "time ran out", 0),
        (lambda: auditor.ratio("greedy_matching", 4, 2, jobs=1), "has the worst ratio", 2),
        (lambda: auditor.diff("borda", "plurality", 2, jobs=1), "differs from borda", 2),
        (lambda: auditor.bound("matching", DATA), "the best ordinal ratio", 0),
        (lambda: auditor.inspect("greedy_matching", DATA, 1, jobs=1), "on this data", 2),
        (lambda: auditor.run("greedy_matching", DATA), "<b>", 0),
        (lambda: auditor.run(lambda prefs: 1 / 0, DATA, problem="matching"), "ZeroDivision", 0),
        (lambda: auditor.read(DATA, "matching"), "<b>", 0),
        (lambda: auditor.replay(TOUR), "reproduced", 2),
        (lambda: auditor.gate(jobs=1), "1 failed", 2),
    ],
)
def test_every_report_shows_as_html_without_matplotlib(project, monkeypatch, ask, says, pictures):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    project.write("auditor.toml", '[[check]]\nmechanism = "borda"\nclaim = "truthful"\nn = 2')
    bundle = (report := ask())._repr_mimebundle_(include=None, exclude=None)
    page = Page(report._repr_html_())
    assert says in page.text and says in bundle["text/plain"]
    assert page.count("svg") == pictures and not page.tags & {"b", "html"}


def test_text_keeps_its_tables_aligned():
    page = markup.from_text("proved  <a>\n\n  x    1\n  yy   2\n\n  It holds.")
    assert "proved</span> &lt;a&gt;</h3><pre>x    1\nyy   2</pre><p>It holds.</p>" in page


@pytest.mark.skipif(not CHROMIUM, reason="chromium is not installed")
def test_pages_fit_a_wide_and_a_narrow_browser(project, audited, examples, odd):
    sources = [audited[1], *(auditor.show(f, "html").content for f in (examples["coalition"], odd))]
    frames = (
        f'<iframe width="{width}" srcdoc="{html.escape(source)}"></iframe>'
        for source in sources
        for width in (1200, 360)
    )
    script = f"<script>onload = () => {{{PROBE}}}</script>"
    probe = project.write("probe.html", f'<meta charset="utf-8">{script}{"".join(frames)}')
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync dump-dom" + " no-sandbox" * (os.geteuid() == 0)
    command = [CHROMIUM, *(f"--{flag}" for flag in flags.split())]
    command += [f"--user-data-dir={project.folder / 'profile'}", probe.as_uri()]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)
    seen = json.loads(html.unescape(re.search(r"<body>(.*)</body>", done.stdout, re.S)[1]))
    assert len(seen) == 6
    for page in seen:
        assert (page["overflow"], page["cut"], page["lost"], page["loaded"]) == (0, 0, 0, 0), page
        assert page["isStacked"] == (page["width"] == 360) and page["drawn"] >= 8
    assert all(page["smallest"] >= 9 for page in seen[:4])
    assert "school_proposing is not truthful" in seen[1]["text"]
    assert "<b>&amp;</b>" in seen[5]["text"]
