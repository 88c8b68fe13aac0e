"""The .deb and the tarball, unpacked away from the source: `make test-packages`."""

import pytest

from support.tools import BUILD, succeed


@pytest.mark.parametrize("pattern, unpack", [
    ("*.deb", lambda package, folder: ["dpkg-deb", "-x", package, folder]),
    ("*.tar.gz", lambda package, folder: ["tar", "-xf", package, "-C", folder]),
], ids=["deb", "tarball"])
def test_both_programs_do_the_main_job(tmp_path, pattern, unpack):
    (package,) = (BUILD / "packages").glob(pattern)
    succeed(*unpack(package, tmp_path))
    (prefix,) = tmp_path.iterdir()
    succeed(prefix / "bin/loadrom", "--selftest", cwd=tmp_path)
    screen = succeed(prefix / "bin/cartsim", "loadrom.uf2", "--expect", "PASS", "--seconds", 30,
                     cwd=tmp_path)
    assert "PASS" in screen and (prefix / "share/doc/daybreak/docs/loadrom.md").exists()


def test_the_deb_names_what_it_needs():
    (package,) = (BUILD / "packages").glob("*.deb")
    needs = succeed("dpkg-deb", "--field", package, "Depends")
    assert "cbios" in needs and "libz80ex" in needs
