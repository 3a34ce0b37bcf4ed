"""Probes made from a grammar: a few statements that read and change a list in any mixture.

The idioms are those that somebody thought of. These are for the combinations that nobody did.
"""

import re
import textwrap

_OPENING = """v, c, pool, flags = [], copy.copy(r), set(free), [j in free for j in range(9)]
it, j, at, best = iter(r), A, 0, float('inf')"""

# A capital word is replaced by one of its forms. Those at the start of a list are the simplest.
_GRAMMAR = {
    "LIST": ["r", "c", "r", "c", "r[1:]", "c[:]", "r[:-1]"],
    "X": ["A", "B", "j", "j", "free[0]", "free[-1]", "9"],
    "N": ["0", "1", "-1", "2", "-2", "3"],
    "OP": ["<", "<=", ">", ">=", "==", "!="],
    "PLACE": ["LIST.index(X)", "r.index(j)", "at", "best", "N"],
    "TEST": [
        *("j in pool", "j not in pool", "j in free", "flags[j]", "j OP X", "j % 2", "j in c"),
        *("not TEST", "TEST and TEST", "(TEST or TEST)", "PLACE OP PLACE", "len(v) < 2", "v"),
    ],
    "KEY": ["LIST.index", "lambda j: LIST.index(j)"],
    "AMONG": ["free", "[X, X]", "sorted(pool)", "LIST", "(j for j in LIST if TEST)"],
    "VALUE": [
        *(
            "j",
            "PLACE",
            "PLACE OP PLACE",
            "LIST[N]",
            "list(LIST[N:])",
            "list(LIST[:N])",
            "len(LIST)",
        ),
        *("X in LIST", "LIST.count(X)", "bool(LIST)", "next(it, None)", "first(reversed(LIST))"),
        *("min(AMONG, key=KEY)", "max(AMONG, key=KEY)", "sorted(AMONG, key=KEY)"),
        *("sorted(AMONG, key=KEY, reverse=True)", "first(j for j in LIST if TEST)"),
        *("[j for j in LIST if TEST]", "[(i, j) for i in free for j in LIST if j != i if TEST]"),
        *("{j: at for j in LIST if TEST}", "list([X] + LIST)", "c == r", "c.pop(N)", "c.pop()"),
    ],
    "STEP": [
        *["v.append(VALUE)"] * 6,
        *("at = PLACE", "best = PLACE", "at, best = PLACE, PLACE", "j = LIST[N]"),
        *("pool.add(X)", "pool.discard(X)", "pool ^= {A, B}", "flags[A] = not flags[A]"),
        *("c.remove(X)", "del c[N]", "c = LIST[:]", "c.reverse()", "c[N] = X"),
        *("it = iter(LIST)", "it = reversed(LIST)", "it = (j for j in LIST if TEST)"),
    ],
}
_WORD = re.compile(rf"\b({'|'.join(_GRAMMAR)})\b")
_ERRORS = "IndexError, ValueError"
_DEPTH = 4


def script(chance):
    """Source that sets `v`, as the probes of `idioms` do."""
    steps = [_statement(chance, 2, in_loop=False) for _ in range(chance.randint(1, 3))]
    ending = chance.choice(["", "v.append(j)", "v.append((at, best))", "v.append(next(it, None))"])
    body = _indented("\n".join([*steps, ending]))
    guarded = (
        f"try:\n{body}\nexcept ({_ERRORS}) as error:\n    v.append(isinstance(error, IndexError))"
    )
    return f"{_OPENING}\n{guarded}\nv = repr(v)"


def _indented(text):
    return textwrap.indent(text, "    ")


def _expanded(chance, text, depth=_DEPTH):
    def form(word):
        forms = _GRAMMAR[word[0]]
        return _expanded(chance, chance.choice(forms if depth > 0 else forms[:2]), depth - 1)

    return _WORD.sub(form, text)


def _statement(chance, depth, in_loop):
    def block(in_loop):
        steps = [_statement(chance, depth - 1, in_loop) for _ in range(chance.randint(1, 2))]
        jump = chance.choice(["", "", "break", "continue"]) if in_loop else ""
        return _indented("\n".join([*steps, jump]).strip())

    shapes = ["step", "loop", "loop", "if"] if depth else ["step"]
    match chance.choice(shapes):
        case "loop":
            head, test = _expanded(chance, "for j in LIST:"), _expanded(chance, "if TEST:")
            body = chance.choice(
                [
                    f"{test}\n{block(True)}",
                    f"{test}\n{block(True)}\nelse:\n{block(True)}",
                    f"{test}\n    continue\n{textwrap.dedent(block(True))}",
                ]
            )
            otherwise = f"\nelse:\n{block(in_loop)}" * (chance.random() < 0.2)
            return f"{head}\n{_indented(body)}{otherwise}"
        case "if":
            return f"{_expanded(chance, 'if TEST:')}\n{block(in_loop)}"
    return _expanded(chance, "STEP")
