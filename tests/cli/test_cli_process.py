"""The `nigwh` command as a process: start-up, signals, pipes, memory and the progress bar."""

import io
import os
import re
import signal
import subprocess
import sys
import threading

import pytest
from console import PAPER, nigwh

from nigwh_sym.cli import progress

NIGWH = [sys.executable, "-m", "nigwh_sym"]
posix = pytest.mark.skipif(os.name != "posix", reason="it takes POSIX signals and limits")


def run(*command, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run(command, text=True, timeout=120, **options)


def test_help_does_not_import_sympy():
    script = (
        "import sys; from nigwh_sym.cli import main; main(['--help']); main(['verify', '--help']); "
        "print(sorted({'sympy', 'mpmath', 'gmpy2'} & set(sys.modules)))"
    )
    assert run(sys.executable, "-c", script).stdout.splitlines()[-1] == "[]"


@posix
def test_a_closed_pipe_ends_it_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    ended = run(*NIGWH, "--help", stdout=writing)
    os.close(writing)
    assert (ended.returncode, ended.stderr) == (141, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_disk_is_told():
    with open("/dev/full", "w") as full:
        ended = run(*NIGWH, "--help", stdout=full)
    assert (ended.returncode, ended.stderr.count("\n")) == (2, 1)
    assert "No space left" in ended.stderr


@posix
def test_ctrl_c_ends_it_quietly():
    # A shell that starts a job in the background has it ignore SIGINT.
    script = (
        "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler); "
        "from nigwh_sym.cli import jobs, progress; from nigwh_sym.cli import main; "
        "progress.PATIENCE = 0.1; sys.exit(main())"
    )
    line = f"verify {PAPER} --order 2000 --digits 10000 --progress"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, *line.split()], **pipes) as child:
        assert child.stderr.read(1) == b"\r"  # the bar, so the work is under way
        child.send_signal(signal.SIGINT)
        out, err = child.communicate(timeout=120)
    assert (child.returncode, out) == (130, b"")
    assert b"\n" not in err
    assert err.endswith(b" \r")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@pytest.mark.slow
def test_refusals_under_a_cap_of_one_gigabyte():
    script = f"""
import resource
resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
from nigwh_sym.cli import main
probes = ["--mu=1e999999999", "--q=9^9^9^9", "--mu=" + "(" * 10**4 + "1" + ")" * 10**4,
          "--order=10^9", "--digits=10^9", "-n10^9"]
print([main(["verify", *{PAPER.split()}, probe]) for probe in probes])
"""
    ended = run(sys.executable, "-c", script)
    assert ended.stdout == "[2, 2, 2, 2, 2, 2]\n"
    errors = [line for line in ended.stderr.splitlines() if "warning" not in line]
    assert ["limit" in line for line in errors] == [True] * 6


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.shows_a_count = threading.Event()

    def isatty(self):
        return True

    def write(self, text):
        if "1/2" in text:
            self.shows_a_count.set()
        return super().write(text)


def test_the_bar_counts_on_a_terminal_and_is_wiped(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(progress, "PATIENCE", 0)
    with progress.Progress(None) as bar:
        for item in bar.track("digits", ["first", "second"]):
            assert item == "first" or terminal.shows_a_count.wait(60)
    *frames, wiped, end = terminal.getvalue().split("\r")
    assert any(re.match(r"digits \[#{12}[->]{12}\] 1/2", frame) for frame in frames)
    assert (wiped, end) == (" " * max(map(len, frames)), "")


@pytest.mark.parametrize(
    "line",
    [
        "passage --level 0.2 --t 1",
        "barrier call --rate 0 -T 1 --barrier 80 --kind down-and-out",
        "lookback put --rate 0 -T 1 --extremum 110",
    ],
)
def test_the_bar_hears_how_long_a_lattice_takes(line, monkeypatch):
    heard = []
    monkeypatch.setattr(progress.Progress, "_foresee", lambda _, seconds: heard.append(seconds))
    nigwh(f"{line} --alpha 15 --beta -5 --delta 0.5 --progress")
    assert max(heard) > 0 == heard[-1]


@pytest.mark.parametrize(("patience", "flag"), [(0, ""), (10**6, "--progress")])
def test_there_is_no_bar_in_a_pipe_or_on_short_work(patience, flag, monkeypatch):
    monkeypatch.setattr(progress, "PATIENCE", patience)
    assert nigwh(f"verify {PAPER} {flag}").err == ""
