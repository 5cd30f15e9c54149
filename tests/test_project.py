"""The doctests, the examples and the installed package."""

import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from signal import SIGINT, default_int_handler

import nbformat
import pytest
from cysignals.pysignals import changesignal
from nbclient import NotebookClient
from oracles import ROOT
from sage.all import Graphics

import sage_rank1
from sage_rank1 import CircleRep, O2Rep, SU2Rep, formulas
from sage_rank1.runtime.parents import Lacking, StoredAsCall

BIN = Path(sys.executable).parent
ENVIRONMENT = {**os.environ, "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}", "PYTHONPATH": str(ROOT)}


def run(*command, cwd, **environment):
    done = subprocess.run(command, cwd=cwd, env={**ENVIRONMENT, **environment}, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def test_doctests(tmp_path):
    # Sage's doctester reads no Markdown, so the README's sessions go into a file that it does read.
    sessions = re.findall(r"```\n(sage: .*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    readme = tmp_path / "readme.rst"
    readme.write_text("::\n\n" + "".join(f"    {line}\n" for session in sessions for line in session.splitlines()))
    # Nor does it look inside the directive that draws a picture.
    guides = {tmp_path / guide.name: guide.read_text() for guide in ROOT.glob("doc/guides/*.rst")}
    for copy, text in guides.items():
        copy.write_text(re.sub(r"(?m)^\.\. picture::.*", "::", text))
    files = [readme, *guides, *ROOT.glob("doc/*.rst"), *ROOT.glob("sage_rank1/**/*.py")]
    prompts = {file: len(re.findall(r"^ *sage: ", file.read_text(), re.MULTILINE)) for file in files}
    assert prompts[readme]
    settings = ["--environment=sage.all", "--warn-long=0", f"--stats-path={tmp_path / 'stats.json'}"]
    output = run(sys.executable, "-m", "sage.doctest", *settings, *filter(prompts.get, files), cwd=tmp_path).stdout
    # A misspelt tag would skip examples silently.
    assert sum(map(int, re.findall(r"\[(\d+) tests?,", output))) == sum(prompts.values())


def test_every_public_function_has_an_example():
    V, H = O2Rep([1]), CircleRep([1, -1]).hilbert_series()
    Q, M = H.quasi_polynomial(), V.covariants(1)
    values = [V.an_element(), V.group().one(), V.onshell(), V.onshell().one(), M, M.zero(), Q, Q.coefficient(0)]
    values += [SU2Rep([1]).all_covariants(), SU2Rep([1]).all_covariants().one()]
    values += [V.odd(), SU2Rep([1]).odd().all_covariants(), V.outer_tensor(V).group().one()]
    public = [getattr(module, name) for module in (sage_rank1, formulas) for name in module.__all__]
    public = [item for item in public if item is not sage_rank1.options]
    public.remove(sage_rank1.Superalgebra)  # its methods are Sage's
    classes = {base for item in public + list(map(type, values)) if inspect.isclass(item) for base in item.__mro__}
    for cls in classes:
        if issubclass(StoredAsCall, cls):
            continue
        if cls.__module__.startswith("sage_rank1") and cls.__name__[0] != "_" and "_class" not in cls.__name__:
            public += [cls] * (not cls.__doc__.startswith(("What ", "Other systems")))
            public += [*(item for name, item in vars(cls).items() if name[0] != "_" and callable(item))]
    public = [item for item in public if not isinstance(item, Lacking)]
    assert len(public) > 150
    assert [item for item in public if "sage: " not in (item.__doc__ or "")] == []
    for function in filter(inspect.isfunction, public):
        signature = inspect.signature(function)
        assert all(f"- ``{name}`` --" in function.__doc__ for name in signature.parameters if name != "self"), function
        assert ("OUTPUT:" in function.__doc__) == (signature.return_annotation != "None"), function


@pytest.mark.parametrize(
    "name, expected",
    [
        ("paper", "(1 - t1^2*t2*t3^2*t4)/((1 - t1*t3)*(1 - t2*t4)*(1 - t1^2*t4)*(1 - t2*t3^2))"),
        ("gauge_theories", "(1 + 4*t^2 + t^4)/(1 - t^2)^4"),
        ("elasticity", "with spins [0, 0, 2, 2, 4]"),
        ("binary_forms", "(1 + t^18)/((1 - t^4)*(1 - t^8)*(1 - t^12))"),
        ("orbifold_survey", "weights [4, 5, 20]: gamma_0 = 1/27"),
    ],
)
def test_examples(name, expected, tmp_path):
    done = run(sys.executable, ROOT / "examples" / f"{name}.py", cwd=tmp_path)
    assert expected in done.stdout and all(line.startswith("sage_rank1: ") for line in done.stderr.splitlines())


def test_notebook(tmp_path, monkeypatch):
    for name, value in ENVIRONMENT.items():
        monkeypatch.setenv(name, value)
    notebook = nbformat.read(ROOT / "examples" / "plots.ipynb", as_version=4)
    # A full SageMath shows pictures only in a kernel of its own.
    kernel = "python3" if hasattr(Graphics, "_repr_png_") else "sagemath"
    client = NotebookClient(notebook, timeout=120, kernel_name=kernel, resources={"metadata": {"path": tmp_path}})
    with changesignal(SIGINT, default_int_handler):  # the client removes the handler that Sage's alarm needs
        client.execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 2


@pytest.mark.parametrize("compiler", ["cc", "false"])
def test_the_wheel_of_the_source_distribution_works_outside_the_checkout(compiler, tmp_path):
    if not shutil.which(compiler):
        pytest.skip("there is no compiler")
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "sage_rank1", source / "sage_rank1", ignore=shutil.ignore_patterns("*.so"))
    for name in ("pyproject.toml", "setup.py", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    run(sys.executable, "-m", "build", "--no-isolation", cwd=source, PYTHONPATH="", CC=compiler)
    (wheel,) = source.glob("dist/*.whl")
    shutil.unpack_archive(wheel, site, "zip")
    assert len(list(site.glob("sage_rank1/**/*.py"))) == len(list(ROOT.glob("sage_rank1/**/*.py")))
    script = "import sage_rank1 as s; print(s.__file__, s.O2Rep([1]).hilbert_series(), s.kernel_info()[:5])"
    for program in (sys.executable, BIN / "sage"):
        output = run(program, "-c", script, cwd=tmp_path, PYTHONPATH=str(site)).stdout
        kind = "compi" if compiler == "cc" else "plain"
        assert output.strip() == f"{site / 'sage_rank1' / '__init__.py'} 1/(1 - t^2) {kind}"
