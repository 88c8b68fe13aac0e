"""What `make install` installs. tests/packages tries the packages."""

import os
import re

import pytest

from support.tools import BUILD, succeed


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a prefix")
    succeed("cmake", "--install", BUILD, "--prefix", folder)
    return folder


@pytest.mark.parametrize("program", ["loadrom", "cartsim"])
def test_the_manual_has_every_option(prefix, program):
    options = set(re.findall(r"--[a-z][a-z-]+", succeed(prefix / "bin" / program, "--help")))
    page = (prefix / "share/man/man1" / f"{program}.1").read_text().replace("\\-", "-")
    assert "--json" in options and options <= set(re.findall(r"--[a-z][a-z-]+", page))


@pytest.mark.parametrize("line, offers", [
    ("loadrom --fla", "--flash --flash-size --flash-waits"),
    ("loadrom -t neo", "neo8 neo16"),
    ("loadrom --type = neo1", "neo16"),
    ("loadrom --json ga", ""),
    ("cartsim --screens", "--screenshot"),
    ("cartsim --machine msx2", "msx2 msx2+"),
])
def test_completion(prefix, line, offers):
    words = line.split()
    script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                _daybreak "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}" """
    completion = prefix / "share/bash-completion/completions" / words[0]
    path = {"PATH": f"{prefix / 'bin'}:{os.environ['PATH']}"}
    assert succeed("bash", "-c", script, completion, *words, env=path).strip() == offers
