"""The manual. Its `pycon` blocks run as doctests, and its scripts run here."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from reference import PAPER, SETS

import nigwh_sym
from nigwh_sym import _limits

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def scripts():
    return re.findall(r"```python\n(.*?)```", page("guide.md"), re.DOTALL)


def run(script, directory):
    (directory / "script.py").write_text(script, encoding="utf-8")
    options = {"cwd": directory, "capture_output": True, "text": True, "timeout": 300}
    done = subprocess.run(
        [sys.executable, "script.py"], env={**os.environ, "MPLBACKEND": "Agg"}, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_picture_of_the_guide(tmp_path):
    start = "from nigwh_sym import *\nS = WienerHopf(NIG(theta=0, sigma=1, kappa=1), 2).supremum\n"
    run(start + scripts()[0], tmp_path)
    assert (tmp_path / "errors.png").read_bytes().startswith(b"\x89PNG")


def test_the_two_sweeps_of_the_guide(tmp_path):
    pool, cluster = run("\n".join(scripts()[1:]), tmp_path).splitlines()
    assert pool == cluster
    assert pool.split()[-1][:29] == SETS[PAPER]["supremum"]["thorin_moment"]["1"][:29]


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target in re.findall(r"\]\((?!https:)([^)\s]+)\)", path.read_text(encoding="utf-8")):
        name, _, anchor = target.partition("#")
        found = path.parent / name if name else path
        assert found.exists() and (not anchor or anchor in anchors(found)), target


def test_the_api_page_names_all_that_is_public():
    wh = nigwh_sym.WienerHopf(nigwh_sym.NIG(theta=-1, sigma=1, kappa=1), 3)
    put = nigwh_sym.PerpetualPut(wh.process, rate=1, strike=1)
    objects = [wh, wh.process, wh.supremum.thorin, put, nigwh_sym.Ruin(wh.process)]
    names = {name for obj in objects for name in dir(obj) if name[0] != "_"}
    names |= {*nigwh_sym.__all__, *nigwh_sym.derive.__all__, *nigwh_sym.plot.__all__}
    assert names - set(re.findall(r"\w+", page("api.md"))) == set()


def test_the_manual_states_every_limit():
    stated = set(re.findall(r"\d[\d,]*\d|\d", page("accuracy.md")))
    limits = {name: value for name, value in vars(_limits).items() if name.startswith("MAX_")}
    limits["MAX_BYTES"] //= 10**6
    assert {name for name, value in limits.items() if f"{value:,}" not in stated} == set()
