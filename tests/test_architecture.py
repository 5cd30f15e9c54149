"""The rules of CONTRIBUTING.md that import-linter cannot hold."""

import ast
import re
from collections import defaultdict

from oracles import ROOT

SOURCE = {path: ast.parse(path.read_text()) for path in ROOT.glob("sage_rank1/**/*.py")}
# Our classes inherit these from Sage's.
OF_SAGE = {"_degrees"}


def package(path):
    return path.relative_to(ROOT).parts[1]


def is_private(name):
    return name.startswith("_") and not name.endswith("_")  # names like _latex_ are protocols


def test_no_package_reads_the_private_names_of_another():
    owners, reads = defaultdict(set), []
    for path, tree in SOURCE.items():
        for node in ast.walk(tree):
            if isinstance(node, (ast.FunctionDef, ast.ClassDef)):
                owners[node.name].add(package(path))
            elif isinstance(node, (ast.Name, ast.Attribute)) and isinstance(node.ctx, ast.Store):
                owners[getattr(node, "attr", None) or node.id].add(package(path))
            elif isinstance(node, ast.Attribute):
                reads.append((path, node.attr))
            elif isinstance(node, ast.ImportFrom) and node.level > 1:
                reads += [(path, alias.name) for alias in node.names]
    ours = [(path, name) for path, name in reads if is_private(name) and owners[name] and name not in OF_SAGE]
    assert len(ours) > 500
    assert [(path.name, name) for path, name in ours if package(path) not in owners[name]] == []


def test_few_annotations_are_any():
    annotations = [
        ast.unparse(found)
        for tree in SOURCE.values()
        for node in ast.walk(tree)
        if (found := getattr(node, "annotation", None) or getattr(node, "returns", None))
    ]
    assert sum(bool(re.search(r"\bAny\b", text)) for text in annotations) < len(annotations) / 10


def test_the_engine_has_no_bare_costs_and_each_is_measured():
    for path, tree in SOURCE.items():
        if package(path) == "residues" and path.name != "costs.py":
            floats = {node.value for node in ast.walk(tree) if isinstance(getattr(node, "value", None), float)}
            assert floats <= {0.0}, path
    measured = (ROOT / "sage_rank1/residues/costs.py").read_text().partition("# Planning")[2]
    probes = re.findall(r'^    "([A-Z_]+)":', (ROOT / "benchmarks/tune.py").read_text(), re.MULTILINE)
    assert sorted(probes) == sorted(re.findall(r"^([A-Z_]+) = ", measured, re.MULTILINE)) != []


def test_every_citation_is_in_the_bibliography():
    files = [*SOURCE, *ROOT.glob("doc/**/*.rst")]
    cited = {key for path in files for key in re.findall(r"\[(\w+)\]_", path.read_text())}
    assert cited == set(re.findall(r"^\.\. \[(\w+)\]", (ROOT / "doc/references.rst").read_text(), re.MULTILINE))
