"""What a release stored must open in every later one."""

import json
import pickletools
import shutil
import zlib
from importlib import import_module
from pkgutil import resolve_name

from oracles import DATA
from sage.all import dumps, load
from stored import (
    INPUTS,
    any_rank,
    arguments,
    chains,
    every_kind,
    facts,
    flattened,
    ideals,
    objects,
    own_coordinates,
    own_methods,
    products,
    short_forms,
)

import sage_rank1
from sage_rank1 import Survey, survey


def test_stored_pickles_open():
    loaded = load(str(DATA / "stored" / "objects-1.sobj"))
    assert loaded == objects()
    assert repr(loaded["series"]) == "(1 + t^18)/((1 - t^4)*(1 - t^8)*(1 - t^12))"


def test_pickles_name_only_public_constructors():
    data = zlib.decompress(dumps(objects()))
    own = {argument for _, argument, _ in pickletools.genops(data) if "sage_rank1" in str(argument)}
    assert own and own <= {f"sage_rank1:{name}" for name in sage_rank1.__all__}


def test_a_stored_survey_opens_and_resumes(tmp_path):
    path = shutil.copy(DATA / "stored" / "survey-1.sqlite", tmp_path)
    results = Survey(path)
    assert results == {V: facts(V) for V in (INPUTS[0], INPUTS[2])} and list(results.errors()) == [INPUTS[1]]
    assert survey(INPUTS, facts, store=path, name="facts")[INPUTS[3]]["order"] == 6


def test_a_stored_survey_with_times_and_its_export_open(tmp_path):
    path = shutil.copy(DATA / "stored" / "survey-1-times.sqlite", tmp_path)
    for results in (Survey(path), Survey.from_json(DATA / "stored" / "survey-1.json")):
        assert results == {V: facts(V) for V in (INPUTS[0], INPUTS[2])} and list(results.errors()) == [INPUTS[1]]
    assert survey(INPUTS, facts, store=path, name="facts")[INPUTS[3]]["order"] == 6


def test_stored_groups_of_any_rank_open():
    assert load(str(DATA / "stored" / "any-rank-1.sobj")) == any_rank()


def test_stored_ideals_open():
    assert load(str(DATA / "stored" / "ideals-1.sobj")) == ideals()


def test_stored_short_forms_open():
    large, small = load(str(DATA / "stored" / "short-forms-1.sobj"))
    assert large[10**15] == 141666665718064361111 and small == short_forms()[1]


def test_stored_chains_open():
    assert load(str(DATA / "stored" / "chains-1.sobj")) == chains()


def test_stored_products_fermions_and_fugacities_open():
    assert load(str(DATA / "stored" / "products-1.sobj")) == products()


INTERFACE = json.loads((DATA / "stored" / "interface-2.json").read_text())


def test_public_names_keep_each_path_that_they_had():
    first = json.loads((DATA / "stored" / "paths-1.json").read_text())
    public = {path.rpartition(".")[2] for path in INTERFACE["names"]}
    paths = [
        (path, name)
        for path, names in first.items()
        for name in names.split()
        if name in public and ".residues." not in path
    ]
    paths += [path.rpartition(".")[::2] for path in INTERFACE["names"]]
    assert len(paths) > 170 and [(path, name) for path, name in paths if not hasattr(import_module(path), name)] == []
    from sage_rank1.modules.invariant import Invariant
    from sage_rank1.representations.circle import CircleRep

    assert CircleRep is sage_rank1.CircleRep is sage_rank1.representations.families.CircleRep
    assert isinstance(CircleRep([1, -1]).invariants().gen(), Invariant)


def test_every_kind_of_the_second_release_opens():
    stored, fresh = flattened(load(str(DATA / "stored" / "objects-2.sobj"))), flattened(every_kind())
    assert stored.keys() == fresh.keys() and len(stored) > 70
    for name, value in fresh.items():
        assert repr(stored[name]) == repr(value) and (name == "residue sum" or stored[name] == value), name


def test_a_survey_of_the_second_release_opens_and_resumes(tmp_path):
    path = shutil.copy(DATA / "stored" / "survey-2.sqlite", tmp_path)
    for results in (Survey(path), Survey.from_json(DATA / "stored" / "survey-2.json")):
        assert results == {V: facts(V) for V in results} and len(results) + len(results.errors()) == 5
    assert survey([*results, *results.errors(), INPUTS[3]], facts, store=path, name="facts")[INPUTS[3]]["order"] == 6


def extends(now, before):
    """Whether every call with the old parameters is one with the new."""
    old = before.split(", ") if before else []
    return now[: len(old)] == old and all("=" in p or p[0] == "*" for p in now[len(old) :])


def test_released_methods_and_arguments_stay():
    values = flattened(every_kind()) | {"survey": survey([], facts)}
    for name, parameters in INTERFACE["calls"].items():
        assert extends(arguments(resolve_name(name)), parameters), name
    for name, released in INTERFACE["objects"].items():
        methods = own_methods(values[name])
        assert all(isinstance(values[name], resolve_name(kind)) for kind in released["classes"].split()), name
        assert [m for m, parameters in released["methods"].items() if not extends(methods[m], parameters)] == [], name


def test_stored_groups_by_matrices_open():
    loaded = load(str(DATA / "stored" / "coordinates-1.sobj"))
    assert len(loaded.pop("array")) == 2 and loaded == own_coordinates()
