"""What a release stored must open in every later one."""

import json
import pickle
import pickletools
import shutil
import zlib

import pytest
from oracles import DATA
from sage.all import dumps, latex, load, loads
from stored import (
    INPUTS,
    any_rank,
    chains,
    every_kind,
    facts,
    flattened,
    ideals,
    interface,
    objects,
    own_coordinates,
    products,
    short_forms,
    third_release,
)

import sage_rank1
from sage_rank1 import PointGroup, Survey, TensorRep, survey


def test_stored_pickles_open():
    loaded = load(str(DATA / "stored" / "objects-1.sobj"))
    assert loaded == objects()
    assert repr(loaded["series"]) == "(1 + t^18)/((1 - t^4)*(1 - t^8)*(1 - t^12))"


def test_pickles_name_only_public_constructors():
    data = zlib.decompress(dumps([every_kind(), third_release(), own_coordinates(), any_rank()]))
    own = {argument for _, argument, _ in pickletools.genops(data) if "sage_rank1" in str(argument)}
    public = {*sage_rank1.__all__, *[f"formulas.{name}" for name in sage_rank1.formulas.__all__]}
    assert own and own <= {f"sage_rank1:{name}" for name in public}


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
    return now[: len(old)] == old and all("=" in p or p[0] == "*" for p in now[len(old) :] if p)


def test_released_methods_and_arguments_stay():
    released, now = json.loads((DATA / "stored" / "interface-3.json").read_text()), interface()
    changed = [
        (owner, name)
        for owner, calls in released.items()
        for name, parameters in calls.items()
        if not extends(now[owner][name].split(", "), parameters)
    ]
    assert changed == [] and sum(map(len, released.values())) > 500


def test_stored_groups_by_matrices_open():
    loaded = load(str(DATA / "stored" / "coordinates-1.sobj"))
    assert len(loaded.pop("array")) == 2 and loaded == own_coordinates()


@pytest.mark.parametrize("read", [loads, lambda data: pickle.loads(zlib.decompress(data))], ids=["Sage", "pickle"])
def test_every_kind_of_the_third_release_opens(read):
    stored, fresh = flattened(read((DATA / "stored" / "objects-3.sobj").read_bytes())), flattened(third_release())
    assert stored.keys() == fresh.keys() and len(stored) > 25
    for name, value in fresh.items():
        assert repr(stored[name]) == repr(value) and (name.startswith("arrays") or stored[name] == value), name
    assert stored["monoclinic 0"].topological_generators()[0].matrix().diagonal() == [-1, -1, 1]
    assert latex(stored["formula"]) == latex(loads(dumps(stored["formula"]))) == "(f, f)_{4}"


def test_a_stored_survey_keeps_the_axes_of_its_point_groups(tmp_path):
    results = Survey(shutil.copy(DATA / "stored" / "survey-3.sqlite", tmp_path))
    expected = {"C2": 1, "Cs": 2, "C2h": 0, "2": 1, "C221": 1}
    assert {name: results[TensorRep(PointGroup(name), "i")] for name in expected} == expected
    assert {V.group() for V in results} == set(map(PointGroup, expected))
    assert TensorRep(PointGroup("m"), "i") not in results
