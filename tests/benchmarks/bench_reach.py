"""The largest size at which each catalog rule is decided within a minute, on all cores."""

import measure

from auditor import Size, mechanisms

LIMIT = 60
MOST_AGENTS = 24
# With the default settings these two are refuted, which says nothing of how far a proof reaches.
STRICT = {"greedy_matching", "greedy_random_mix"}


def k_for(mech, n):
    ks = mech.problem.ks(n)
    if mech.problem.name == "subgraph":
        return max(2, n // 4 * 2)
    return ks[-1] if mech.problem.name == "matching" else ks[0] if ks else 0


def reach(name):
    mech, best, runs, forecast = getattr(mechanisms, name), None, 0, 0
    options = ["--others", "truthful", "--no-ties"] if name in STRICT else []
    for n in range(2, MOST_AGENTS + 1):
        k = k_for(mech, n)
        size = Size(n, k)
        if not mech.problem.allows(size) or mech._evaluate("requires", size) is False:
            continue
        if mech.problem.name == "matching" and n % 2:
            continue
        told = f"{n}/{k}" if k else str(n)
        if forecast > 2 * LIMIT:
            ending = f"{told} not tried"
            break
        sizes = ["-n", n, *(["-k", k] if k else [])]
        done = measure.auditor("check", name, *sizes, *options, "--timeout", LIMIT, "--json")
        [result] = done.document["results"]
        if result["verdict"] != "proved":
            ending = f"{result['verdict']} at {told}"
            break
        best = told, f"{done.seconds:.1f}", f"{result['runs']:,}", f"{done.megabytes:.0f}"
        # Trees grow ever faster, so the next size costs at least the last step's factor more.
        forecast = result["seconds"] * result["runs"] / runs if runs > 1000 else 0
        runs = result["runs"]
    else:
        ending = "not tried further"
    return f"`{name}`" + " (strict)" * bool(options), *(best or ["none", "", "", ""]), ending


def main():
    header = ["rule", "largest proof", "seconds", "runs", "peak MB", "then"]
    measure.table(f"Reach in {LIMIT} s", header, map(reach, mechanisms.__all__))


if __name__ == "__main__":
    main()
