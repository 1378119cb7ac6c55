"""The notebooks run outside the checkout, solutions included, and are fit to hand out."""

import ast
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import nigwh_sym

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
TOUR = NOTEBOOKS[0]
every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def cells(notebook, kind):
    return [cell for cell in notebook.cells if cell.cell_type == kind]


def solutions(notebook):
    """The code in each folded solution."""
    text = "\n".join(cell.source for cell in cells(notebook, "markdown"))
    folded = re.findall(r"<details>(.*?)</details>", text, re.DOTALL)
    return ["\n".join(re.findall(r"```python\n(.*?)```", fold, re.DOTALL)) for fold in folded]


def kinds_of_output(cell):
    return {kind for output in cell.outputs for kind in output.get("data", [output.get("name")])}


def test_the_tour_links_to_the_other_notebooks():
    others = NOTEBOOKS[1:]
    text = "\n".join(cell.source for cell in cells(read(TOUR), "markdown"))
    assert re.findall(r"\((\w+\.ipynb)\)", text) == [path.name for path in others]
    assert len(others) == 8


@pytest.mark.parametrize(
    "path",
    [pytest.param(x, id=x.stem, marks=[pytest.mark.slow] * (x != TOUR)) for x in NOTEBOOKS],
)
def test_a_notebook_and_its_solutions_run_in_an_empty_directory(path, tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)  # it would keep the figures out of the cells
    stored, notebook = read(path), read(path)
    notebook.cells += map(nbformat.v4.new_code_cell, solutions(notebook))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    # A display that fails falls back on plain text without a word, and a warning goes to stderr.
    for before, after in zip(cells(stored, "code"), cells(notebook, "code"), strict=False):
        assert kinds_of_output(after) - {"stderr"} == kinds_of_output(before), after.source
        assert not any("Warning" in output.get("text", "") for output in after.outputs)
    assert not list(tmp_path.iterdir())


@every_notebook
def test_a_notebook_has_a_question_parameters_checks_and_exercises(path):
    notebook = read(path)
    assert re.match(r"# .*\?\n", notebook.cells[0].source)
    code = cells(notebook, "code")
    assert [cell for cell in code if "parameters" in cell.metadata.get("tags", [])] == [code[1]]
    assert sum("assert " in cell.source for cell in code) >= 4
    assert notebook.cells[-1].source.endswith("</details>")
    assert len(solutions(notebook)) >= 3 and all("assert " in text for text in solutions(notebook))


@every_notebook
def test_a_notebook_uses_only_the_public_interface(path):
    notebook = read(path)
    sources = [cell.source for cell in cells(notebook, "code")] + solutions(notebook)
    for node in ast.walk(ast.parse("\n".join(sources))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("nigwh_sym"):
            assert node.module == "nigwh_sym"
            assert {alias.name for alias in node.names} <= set(nigwh_sym.__all__)
        elif isinstance(node, ast.Attribute):
            assert not node.attr.startswith("_")


@every_notebook
def test_a_notebook_is_stored_with_the_outputs_of_one_clean_run(path):
    notebook = read(path)
    nbformat.validate(notebook)
    code = cells(notebook, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert not any("execution" in cell.metadata for cell in code)
    outputs = [output for cell in code for output in cell.outputs]
    assert outputs and not any(
        o.output_type == "error" or o.get("name") == "stderr" for o in outputs
    )
    plain = "\n".join(o.get("text") or o.data["text/plain"] for o in outputs)
    assert not re.search(r"/(home|tmp|usr|Users)/|site-packages| at 0x", plain)
    assert path.stat().st_size < 400_000
