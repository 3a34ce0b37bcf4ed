"""The soak's command line. `make soak` runs `programs` and then `bugs`."""

import argparse
import sys

from auditor.runtime.workers.supervisor import cores
from soak.bugs import catch_all
from soak.programs import generate
from soak.readings import reading
from soak.running import account, soak


def span(text):
    first, _, last = text.partition("-")
    return range(int(first), int(last or first) + 1)


def parsed():
    parser = argparse.ArgumentParser("python -m soak")
    parser.add_argument("--jobs", type=int, default=cores(), help="how many processes to use")
    add = parser.add_subparsers(dest="command", required=True).add_parser
    add("programs", help="try these seeds, such as 0-9999").add_argument("seeds", type=span)
    add("account", help="say how far these seeds have come").add_argument("seeds", type=span)
    add("show", help="print the source that one seed gives").add_argument("seed", type=int)
    add("bugs", help="plant these bugs, or all").add_argument("names", nargs="*")
    return parser.parse_args()


given = parsed()
match given.command:
    case "programs":
        sys.exit(soak(given.seeds, given.jobs))
    case "account":
        sys.exit(account(given.seeds))
    case "show":
        sources = generate(given.seed).sources | {"read": reading(given.seed)[0]}
        print(*(f"# {name}.py\n{source}" for name, source in sources.items()), sep="\n\n")
    case "bugs":
        sys.exit(catch_all(given.names, given.jobs))
