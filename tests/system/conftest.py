"""Fixtures for every system test."""

import random

import pytest

pytest.register_assert_rewrite("support")

from support.loadrom import Bench  # noqa: E402 - only a later import is rewritten
from support.tools import SEED  # noqa: E402


@pytest.fixture
def rng():
    """Seeded from $DAYBREAK_SEED. A test that fails shows the seed."""
    print(f"DAYBREAK_SEED={SEED}")
    return random.Random(SEED)


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)
