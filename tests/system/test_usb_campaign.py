"""The promise about data, under random faults, through the real UF2.

$DAYBREAK_EPISODES makes the campaign longer. To repeat one episode, give its seed as
$DAYBREAK_SEED with DAYBREAK_EPISODES=1.
"""

import os
from collections import Counter

import pytest

from support.tools import SEED
from support.usb_campaign import run_episode

EPISODES = int(os.environ.get("DAYBREAK_EPISODES", "8"))
FAULTS_AN_EPISODE = 25


@pytest.fixture(scope="module")
def totals():
    """Printed at the end, for `pytest -s`."""
    work, faults = Counter(), Counter()
    yield work, faults
    print(f"\n{faults.total()} faults: {dict(sorted(faults.items()))}\n{dict(work)}")


@pytest.mark.parametrize("seed", range(SEED, SEED + EPISODES))
def test_no_fault_breaks_the_promise(tmp_path, seed, totals):
    work, faults = run_episode(tmp_path, seed, FAULTS_AN_EPISODE)
    assert faults.total() >= FAULTS_AN_EPISODE
    totals[0].update(work)
    totals[1].update(faults)
