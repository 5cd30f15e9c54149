"""Ways to get a stale, repeated or shortened value that a function's own code does not show."""

import os
import time
from collections import deque
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from sage.all import gp, libgap, pari

from sage_rank1 import SU2Rep, Survey, survey
from sage_rank1.surveys import identity


@pytest.mark.parametrize(
    "draw",
    [lambda k: int(pari("random(10^9)")), lambda k: int(libgap.Random(1, 10**8)), lambda k: int(gp("random(10^9)"))],
)
def test_other_systems_draw_their_own_numbers(draw):
    gp("1")
    assert len(set(survey(range(8), draw).values())) == 8


def test_the_classes_of_the_inputs_count(tmp_path, monkeypatch):
    monkeypatch.setattr(identity, "REPEATS", 0)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "jobs.py").write_text("class Job(int):\n    def run(self):\n        return min(self, 5)\n")
    from jobs import Job

    def run():
        return survey([(Job(7),)], lambda job: job[0].run(), tmp_path / "s.sqlite")

    assert list(run().values()) == list(run().values()) == [5]
    Job.run = lambda self: min(self, 6)
    with pytest.raises(ValueError, match="the code of Job"):
        run()


def test_indirect_reads(tmp_path, monkeypatch):
    monkeypatch.setattr(identity, "REPEATS", 0)
    monkeypatch.setenv("BOUND", "5")
    functions = {"what eval": lambda k: eval("k"), "BOUND": lambda k: min(k, int(os.environ["BOUND"]))}
    for name, function in functions.items():
        survey([7], function, tmp_path / name)
    assert survey([7], functions["BOUND"], tmp_path / "BOUND")[7] == 5
    monkeypatch.setenv("BOUND", "6")
    for name, function in functions.items():
        with pytest.raises(ValueError, match=name):
            survey([7], function, tmp_path / name)


def test_a_time_in_the_result_does_not_switch_off_the_check(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run():
        return survey([1], lambda k: {"value": Path("data").read_text(), "time": time.time()}, "s.sqlite")[1]["value"]

    Path("data").write_text("5")
    assert run() == run() == "5"
    Path("data").write_text("7")
    with pytest.raises(ValueError, match="another value"):
        run()


def test_a_death_does_not_break_a_process_pool():
    with ProcessPoolExecutor(2) as pool:
        results = survey(range(6), lambda k: os._exit(1) if k == 3 else k, executor=pool)
    assert list(results) == [0, 1, 2, 4, 5] and list(results.errors()) == [3]


def test_any_container_is_written_whole(tmp_path):
    H = SU2Rep([13]).hilbert_series()
    survey([0], lambda k: deque([H, np.arange(2000)])).to_csv(tmp_path / "s.csv")
    text = (tmp_path / "s.csv").read_text()
    assert str(H) in text and " 1000," in text


def test_surveys_of_arrays_compare(tmp_path):
    results = survey([0], lambda k: np.arange(3))
    results.to_json(tmp_path / "s.json")
    assert Survey.from_json(tmp_path / "s.json") == results != {0: np.arange(1, 4)}
