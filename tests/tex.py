"""Runs pdflatex and KaTeX for the tests."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent

_KATEX = """
const katex = require("katex");
const errors = [];
for (const formula of JSON.parse(require("fs").readFileSync(0, "utf8"))) {
  try {
    katex.renderToString(formula, {displayMode: true, output: "mathml", maxExpand: Infinity});
  } catch (error) {
    errors.push(error.message + " in " + formula.slice(0, 300));
  }
}
console.log(JSON.stringify(errors));
"""


def _node(script, given=""):
    return subprocess.run(
        ["node", "-e", script], input=given, cwd=ROOT, capture_output=True, text=True, timeout=300
    )


def _has_katex():
    return shutil.which("node") is not None and _node("require.resolve('katex')").returncode == 0


needs_pdflatex = pytest.mark.skipif(
    shutil.which("pdflatex") is None, reason="pdflatex is not installed"
)
needs_katex = pytest.mark.skipif(
    not _has_katex(),
    reason="KaTeX is missing: install node, then `npm install --no-save --no-package-lock katex`",
)


def document(body, width=345):
    """A document with only amsmath and amssymb, whose text is `width` points wide."""
    return (
        "\\documentclass{article}\n\\usepackage{amsmath,amssymb}\n"
        f"\\setlength{{\\textwidth}}{{{width}pt}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )


def compile_document(tex, directory):
    """Compiles to `directory`/document.pdf, with no error and no overfull box. Gives the log."""
    directory = Path(directory)
    (directory / "document.tex").write_text(tex, encoding="utf-8")
    options = ["-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"]
    run = subprocess.run(
        ["pdflatex", *options, "document.tex"],
        cwd=directory,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=300,
    )
    log = (directory / "document.log").read_text(encoding="utf-8", errors="replace")
    assert run.returncode == 0, log[max(0, log.find("\n!")) :][:1500]
    faults = re.findall(r"^(?:Overfull|Missing character).*", log, re.MULTILINE)
    assert not faults, "\n".join(faults[:10])
    return log


def katex_errors(formulas):
    """KaTeX's message for each math-mode formula that it cannot parse."""
    run = _node(_KATEX, json.dumps(list(formulas)))
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


def displays(tex):
    """The displayed formulas of text-mode LaTeX."""
    return re.findall(r"^\\\[\n(.*?)\n\\\]$", tex, re.DOTALL | re.MULTILINE)
