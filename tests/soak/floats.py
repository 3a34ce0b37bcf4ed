"""A rule that mixes three outcomes, once by exact chances and once by rounded floats.

The rounding differs from profile to profile, as it does in a rule that computes its chances.
"""

from dataclasses import replace

from soak.programs import PARTS

#: Weights with no simple fractions, with a tiny one, and with simple ones.
_WEIGHTS = [
    (1_414_213_562_373, 1_732_050_807_569, 2_236_067_977_499),
    (1_414_213_562_373, 1_414_213_562_373, 2_236_067_977_499),
    (1_414_213_562_373, 1_732_050_807_569, 31_417),
    (31_417, 1_414_213_562_373, 271_829),
    (1, 19, 20),
]
_ROUNDED = """
def rounded(prefs, weights):
    scale = 1 + __import__("zlib").crc32(repr(prefs).encode()) / 7e9
    return [weight * scale / sum(each * scale for each in weights) for weight in weights]
"""


def suits(program):
    return program.returns in ("lottery", "chances")


def versions(program, chance):
    """The exact program and the rounded one. One that returned a lottery may now draw from it."""
    source, weights = program.sources["rule"], chance.choice(_WEIGHTS)
    if program.returns == "lottery" and chance.random() < 0.5:
        program = replace(program, returns="outcome", draws=True)
        source = source.replace("def rule(prefs", "def rule(prefs, rng")
        source = source.replace(f"list(zip(runs, {PARTS}))", f"rng.choices(runs, {PARTS})[0]")
    exact = source.replace(PARTS, f"[Fraction(each, {sum(weights)}) for each in {weights}]")
    rounded = source.replace(PARTS, f"rounded(prefs, {weights})") + _ROUNDED
    return [replace(program, sources=program.sources | {"rule": each}) for each in (exact, rounded)]
