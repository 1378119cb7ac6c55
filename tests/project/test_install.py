"""The package works outside the checkout: from a wheel and from a git URL, with no extras."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from console import PAPER, is_close
from reference import SETS

pytestmark = pytest.mark.install

ROOT = Path(__file__).resolve().parents[2]
FACTORIZATION = "WienerHopf(NIG(theta=-1, sigma=1, kappa=1), q=1)"
NEEDING_AN_EXTRA = {
    ("plot", "matplotlib"): f"plot.laplace_exponent({FACTORIZATION})",
    ("simulate", "numpy"): f"simulate({FACTORIZATION}, paths=10, step='1/10', seed=0)",
}


def run(*command, cwd=None):
    hidden = ("PYTHONPATH", "VIRTUAL_ENV", "GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE")
    clean = {name: value for name, value in os.environ.items() if name not in hidden}
    return subprocess.run(command, cwd=cwd, env=clean, capture_output=True, text=True, timeout=900)


def output(*command, cwd=None):
    ended = run(*command, cwd=cwd)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def interpreter(version):
    """A Python of that version which runs. A shim of pyenv is on PATH even where it does not."""
    candidates = [shutil.which(f"python{version}"), sys.executable]
    if shutil.which("pyenv"):
        root = Path(run("pyenv", "root").stdout.strip())
        candidates += sorted(root.glob(f"versions/{version}.*/bin/python"))
    ask = "import ensurepip, sys; print(*sys.version_info[:2], sep='.')"
    for candidate in filter(None, candidates):
        if run(candidate, "-c", ask).stdout.strip() == version:
            return candidate
    return pytest.skip(f"Python {version} is neither on PATH nor under `pyenv root`")


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of what is distributed, so that changes not yet committed are tested too."""
    copy = tmp_path_factory.mktemp("source")
    shutil.copytree(ROOT / "nigwh_sym", copy / "nigwh_sym", ignore=shutil.ignore_patterns("*.pyc"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    return copy


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    directory = tmp_path_factory.mktemp("wheel")
    output(sys.executable, "-m", "build", "--outdir", directory, source)  # by way of the sdist
    (built,) = directory.glob("*.whl")
    return str(built)


@pytest.fixture(scope="module")
def git_url(source, tmp_path_factory):
    if shutil.which("git") is None:
        pytest.skip("git is not installed")
    repository = shutil.copytree(source, tmp_path_factory.mktemp("git") / "repository")
    settings = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], [*settings, "commit", "--no-gpg-sign", "-m", "Test"]):
        output("git", *step, cwd=repository)
    return f"git+{repository.as_uri()}"


@pytest.mark.parametrize("origin", ["wheel", "git_url"])
@pytest.mark.parametrize("version", ["3.11", "3.13"])
def test_a_fresh_installation(version, origin, request, tmp_path):
    output(interpreter(version), "-m", "venv", tmp_path / "venv")
    scripts = tmp_path / "venv" / ("Scripts" if os.name == "nt" else "bin")
    python, nigwh = scripts / "python", scripts / "nigwh"
    output(python, "-m", "pip", "install", "--no-compile", request.getfixturevalue(origin))

    home = output(python, "-c", "import nigwh_sym; print(*nigwh_sym.__path__)", cwd=tmp_path)
    assert Path(home.strip()).resolve().is_relative_to(tmp_path.resolve())
    assert (Path(home.strip()) / "py.typed").exists()

    assert "Proved: at orders 1 to 9" in output(nigwh, "verify", *PAPER.split(), cwd=tmp_path)
    line = f"verify {PAPER} --format json --digits 30"
    m_1 = json.loads(output(nigwh, *line.split(), cwd=tmp_path))["m_1"]
    expected = SETS["paper: cumulant table"]["supremum"]["thorin_moment"]["1"]
    assert is_close(m_1["exact"], expected)
    assert is_close(m_1["decimal"], expected)
    output(nigwh, "report", *PAPER.split(), "-o", "report.tex", cwd=tmp_path)
    assert (tmp_path / "report.tex").read_text().endswith("\\end{document}\n")

    for (extra, package), call in NEEDING_AN_EXTRA.items():
        ended = run(python, "-c", f"from nigwh_sym import *; {call}", cwd=tmp_path)
        message = ended.stderr.splitlines()[-1]
        assert message.startswith("nigwh_sym.errors.MissingExtraError"), ended.stderr
        assert f"pip install {package}" in message
        assert f".[{extra}]" in message
