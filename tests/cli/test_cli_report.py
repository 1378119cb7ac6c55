"""The file that `nigwh report` writes: whole, or not at all."""

import json
import os
import stat

import pytest
from console import nigwh

REPORT = "report --theta 1/3 --sigma 1 --kappa 2 --q 1/2 --order 1 -n 1 --no-derivations"


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "report.tex"
    path.write_text("before")
    return path


def test_the_report_is_written(tmp_path):
    path = tmp_path / "new.tex"
    run = nigwh(f"{REPORT} --title '5% & more' -o", str(path))
    assert (run.code, run.out) == (0, "")
    assert r"5\% \& more" in path.read_text()
    assert path.read_text() == nigwh(f"{REPORT} --title '5% & more' -o -").out
    assert nigwh(f"{REPORT} --title '5% & more' -o /dev/stdout") == (0, path.read_text(), "")
    assert json.loads(nigwh(f"{REPORT} --format json -o", str(path)).out)["file"] == str(path)
    (tmp_path / "plain").touch()
    assert path.stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_the_report_follows_a_link_and_keeps_permissions(old):
    old.chmod(0o640)
    link = old.with_name("link.tex")
    link.symlink_to(old.name)
    assert nigwh(f"{REPORT} -o", str(link)).code == 0
    assert link.is_symlink()
    assert old.read_text().endswith("\\end{document}\n")
    assert stat.S_IMODE(old.stat().st_mode) == 0o640


@pytest.mark.parametrize(
    ("failure", "code"), [(OSError(28, "No space left on device"), 2), (KeyboardInterrupt(), 130)]
)
def test_a_failure_while_writing_leaves_the_old_file(old, failure, code, monkeypatch):
    def fail(_):
        raise failure

    monkeypatch.setattr(os, "fsync", fail)
    assert nigwh(f"{REPORT} -o", str(old)).code == code
    assert (old.read_text(), list(old.parent.iterdir())) == ("before", [old])


def test_bad_input_leaves_the_old_file(old):
    assert nigwh(f"{REPORT} --order 10^9 -o", str(old)).code == 2
    assert (old.read_text(), list(old.parent.iterdir())) == ("before", [old])


@pytest.mark.parametrize(
    ("name", "cause"),
    [("", "directory"), ("missing/", "directory"), ("missing/a.tex", "does not exist")],
)
def test_a_place_that_cannot_be_written(tmp_path, name, cause):
    run = nigwh(f"{REPORT} -o", f"{tmp_path}/{name}")
    assert (run.code, cause in run.err, list(tmp_path.iterdir())) == (2, True, [])


def test_a_read_only_file_is_not_replaced(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # root could write to a real one
    run = nigwh(f"{REPORT} -o", str(old))
    assert (run.code, "read-only" in run.err, old.read_text()) == (2, True, "before")
