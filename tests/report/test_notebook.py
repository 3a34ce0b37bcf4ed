"""In a real Jupyter kernel."""

import re

import pytest
from jupyter_client.manager import KernelManager
from support.examples import Page

pytestmark = pytest.mark.xdist_group("notebook")

RULES = """
import time
import auditor

@auditor.mechanism("voting")
def last_word(prefs):
    return prefs[-1][-1]

@auditor.mechanism("voting")
def slow(prefs):
    time.sleep(0.05)
    return [sorted(ranking) for ranking in prefs] and prefs[0][0]
"""


@pytest.fixture(scope="module")
def run_cell(tmp_path_factory):
    """It gives a cell's messages as (type, content). The first progress may interrupt the cell."""
    folder = tmp_path_factory.mktemp("notebook")
    with pytest.MonkeyPatch.context() as patch:
        for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
            patch.setenv(name, str(folder / name))
        manager = KernelManager(ip="127.0.0.1")
        manager.start_kernel(cwd=str(folder))
    client = manager.client()
    client.start_channels()

    def run(code, interrupt=False):
        messages = []

        def keep(message):
            messages.append((message["msg_type"], message["content"]))
            if interrupt and message["msg_type"] == "display_data":
                manager.interrupt_kernel()

        client.execute_interactive(code, output_hook=keep, timeout=200)
        assert [content for kind, content in messages if kind in ("error", "stream")] == []
        return [(kind, content["data"]) for kind, content in messages if "data" in content]

    try:
        client.wait_for_ready(timeout=120)
        run(RULES)
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_an_interrupt_after_progress_gives_an_undecided_report(run_cell):
    first, *_, cleared, last = run_cell("auditor.check(slow, 7, timeout=150)", interrupt=True)
    assert first[0] == "display_data" and re.search("runs? in", first[1]["text/plain"])
    assert cleared == ("update_display_data", {"text/plain": ""})
    shown = Page(last[1]["text/html"]).text
    assert last[0] == "execute_result" and "undecided" in shown and "interrupted" in shown
    # The next cell is not interrupted, and the kernel has its own handler back.
    *_, (_, shown) = run_cell("report = auditor.check(last_word, 2); report")
    assert Page(shown["text/html"]).count("svg") == 2 and shown["text/plain"].startswith("refuted")
    [(_, handler)] = run_cell("import signal; signal.getsignal(signal.SIGINT).__name__")
    assert handler["text/plain"] == "'default_int_handler'"
    [(_, shown)] = run_cell("auditor.show(report, 'svg')")
    assert "b lies" in shown["image/svg+xml"]


def test_a_verb_is_still_a_plain_function_there(run_cell):
    code = """
import concurrent.futures, inspect, pickle
with concurrent.futures.ThreadPoolExecutor() as pool:
    outcome = pool.submit(auditor.run, "borda", [[0, 1], [0, 1]]).result()
bool(outcome), pickle.loads(pickle.dumps(auditor.check)) is auditor.check, "liars" in inspect.signature(auditor.check).parameters
"""
    assert run_cell(code)[-1][1]["text/plain"] == "(True, True, True)"
