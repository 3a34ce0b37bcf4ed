"""Many trials, with a log that lets a stopped run go on."""

import contextlib
import gc
import hashlib
import json
import multiprocessing
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from auditor.runtime.fingerprints import engine_fingerprint
from soak.trial import Disagreement, trial

HERE = Path(__file__).parent


def _log():
    """An entry counts only for the code that made it, so each version has a log of its own."""
    sources = b"".join(file.read_bytes() for file in sorted(HERE.glob("*.py")))
    version = hashlib.sha256(engine_fingerprint().encode() + sources).hexdigest()[:12]
    folder = HERE.parents[1] / "build" / "soak"
    folder.mkdir(parents=True, exist_ok=True)
    return folder / f"{version}.jsonl"


def _entries(log, seeds):
    entries = []
    for line in log.read_text().splitlines() if log.exists() else []:
        with contextlib.suppress(ValueError):  # a run may have been stopped in the middle of it
            entries.append(json.loads(line))
    return {entry["seed"]: entry for entry in entries if entry["seed"] in seeds}


def _entry(seed):
    gc.set_threshold(50_000, 20, 100)  # the reference keeps many answers for the next program
    started = time.process_time()
    try:
        entry = {"seen": +trial(seed)}
    except Disagreement as error:
        entry = {"error": str(error)}
    except Exception:
        entry = {"error": f"seed {seed}: {traceback.format_exc(-4)}"}
    return entry | {"seed": seed, "seconds": round(time.process_time() - started, 2)}


@contextlib.contextmanager
def _mapping(jobs):
    if jobs == 1:
        yield map
        return
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)


def soak(seeds, jobs):
    """Try the seeds that the log lacks, and give the account of all."""
    log = _log()
    done = _entries(log, seeds)
    left = [seed for seed in seeds if seed not in done]
    with _mapping(jobs) as mapped, log.open("a") as file:
        for count, entry in enumerate(mapped(_entry, left), len(done) + 1):
            print(f"\n{json.dumps(entry)}", end="", file=file, flush=True)
            if "error" in entry:
                print(entry["error"], file=sys.stderr)
            if count % 100 == 0:
                print(f"{count:,} of {len(seeds):,} programs tried", file=sys.stderr)
    return account(seeds)


def account(seeds):
    """Print what the log holds. The exit status is 0 if all are there, and all agree."""
    entries = _entries(_log(), seeds).values()
    errors, seen = [entry["error"] for entry in entries if "error" in entry], Counter()
    for entry in entries:
        seen.update(entry.get("seen", {}))
    print(*(f"{count:7,}  {what}" for what, count in sorted(seen.items())), *errors, sep="\n")
    seconds, untried = sum(entry["seconds"] for entry in entries), len(seeds) - len(entries)
    print(
        f"{len(entries) - len(errors):,} programs agree with the reference, {len(errors):,} do "
        f"not, and {untried:,} are still to be tried ({seconds:,.0f} CPU seconds so far)"
    )
    return int(bool(errors or untried))
