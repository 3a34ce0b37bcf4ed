"""Telling random generators from other values, and reading their state."""

import random
import sys
from typing import Any


def is_generator(value: object) -> bool:
    """Whether this is a generator with a state of its own, other than the global ones."""
    if issubclass(type(value), random.Random):
        return value is not vars(random)["_inst"] and not isinstance(value, random.SystemRandom)
    numpy_random: Any = sys.modules.get("numpy.random")
    if not hasattr(numpy_random, "mtrand") or value is numpy_random.mtrand._rand:
        return False
    return issubclass(type(value), (numpy_random.Generator, numpy_random.RandomState))


def state_of(generator: Any) -> object:
    if isinstance(generator, random.Random):
        return random.Random.getstate(generator)
    if not hasattr(generator, "get_state"):
        return str(generator.bit_generator.state)
    _, key, *rest = generator.get_state()
    return key.tobytes(), *rest
