"""Fixtures for every system test."""

import os
import random

import pytest

pytest.register_assert_rewrite("support")


@pytest.fixture
def rng():
    """Seeded from $DAYBREAK_SEED. A test that fails shows the seed."""
    seed = int(os.environ.get("DAYBREAK_SEED", "1"), 0)
    print(f"DAYBREAK_SEED={seed}")
    return random.Random(seed)
