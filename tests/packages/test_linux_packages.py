"""The .deb, the tarball and a staged install, away from the source: `make test-packages`."""

import pytest

from support.tools import BUILD, ROOT, succeed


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
    assert "GNU GENERAL PUBLIC" in (prefix / "share/doc/daybreak/daybreak.html").read_text()


def test_the_deb_names_what_it_needs():
    (package,) = (BUILD / "packages").glob("*.deb")
    needs = succeed("dpkg-deb", "--field", package, "Depends")
    assert "cbios" in needs and "libz80ex" in needs


def test_destdir_gets_only_what_is_under_the_prefix(tmp_path):
    succeed("make", "-C", ROOT, "install", f"DESTDIR={tmp_path}", "PREFIX=/opt/daybreak")
    assert [path.name for path in tmp_path.iterdir()] == ["opt"]
    assert (tmp_path / "opt/daybreak/bin/loadrom").exists()
