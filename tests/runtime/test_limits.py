"""Refusals, interrupts, progress and memory. What could take a session down runs in a capped process of its own."""

import gc
import io
import os
import resource
import subprocess
import sys

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from oracles import ROOT, circle_coefficients

from sage_rank1 import CircleRep, O2Rep, SO3Rep, SU2Rep, TooLargeError, clear_cache, options, survey
from sage_rank1.runtime import cache, progress

TOO_LARGE = [
    "CircleRep([-N - 37, -2*N - 1, N + 91, 3*N + 7]).hilbert_series()",
    "CircleRep([-N - 37, -2*N - 1, N + 91, 3*N + 7]).hilbert_series('max').numerator()",
    "CircleRep([-N - 37, N + 91, 3]).onshell().hilbert_series('cotangent').numerator()",
    "CircleRep([a for a in range(-9, 10) if a]).hilbert_series('max').numerator()",
    "CircleRep({1: 10**12})",
    "10**12 * CircleRep([1])",
    "CircleRep(range(10**12))",
    "O2Rep([1], det=10**12)",
    "SU2Rep([10**12])",
    "SU2Rep([10**5]).hilbert_series()",
    "SU2Rep([3]).covariants(N)",
    "SU2Rep([20]).symmetric_power(20)",
    "O2Rep([1]).symmetric_power(10**12)",
    "SemidirectRep([1], SemidirectGroup(10**12)).hilbert_series()",
    "DiagonalRep([1, 2, -3], [(N, [1, 2, 5])]).hilbert_series()",
    "CircleRep([1, -1]).hilbert_series().series(10**12)",
    "CircleRep([1, -1]).hilbert_series('max').series(10**12)",
    "CircleRep([1, -1]).hilbert_series().coefficients(10**12)",
    "CircleRep([1, -1]).laurent(10**12)",
    "CircleRep([1, -1, -2]).hilbert_series('max').taylor(10**6)",
    "CircleRep([1, 2, 3]).onshell().hilbert_series('cotangent').taylor(10**6)",
    "CircleRep([25067, 49300, 49717, 62124, 87608, 88025, 113673, 119169]).covariants(33367336).gens()",
    "CircleRep([1] * 20 + [-30]).invariants().gens()",
    "DiagonalRep([1] * 20 + [-30], [(2, [1] * 10 + [0] * 11)]).invariants().gens()",
    "O2Rep([1] * 20 + [30]).invariants().gens()",
    "CircleRep([a for a in range(-9, 10) if a]).invariants().relations()",
    "CircleRep([1, 2, 5]).covariants(N).hilbert_series()",
    "CircleRep([1, 2, -3]).covariants(N).gens()",
    "CircleRep([1, 2, -1, -2]).hilbert_series() ** 10**9",
    "sum(CircleRep([1, 2, -1, -2]).invariants().gens()) ** 10**4",
    "CircleRep([1, 1, -1]).invariants().basis(10**12)",
    "CircleRep([1, 2, 3]).onshell().iterated_laurent(10**9, 0)",
]

SCRIPT = """
import sys
from sage_rank1 import *
N = 10**15
for call in sys.argv[1:]:
    try:
        eval(call)
        print("answered", call, flush=True)
    except TooLargeError as error:
        print("refused" if "options.memory_limit" in str(error) else error, flush=True)
print(CircleRep([1, -2]).hilbert_series())
"""


def test_what_is_too_large_is_refused_and_the_session_lives():
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, *TOO_LARGE],
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (6 * 10**9,) * 2),
        capture_output=True,
        text=True,
        timeout=200,
    )
    assert done.stdout.splitlines() == ["refused"] * len(TOO_LARGE) + ["1/(1 - t^3)"], done.stderr


def test_the_limit_is_an_option():
    V = CircleRep([-1009, -2003, 1511, 2503])
    clear_cache()
    options.memory_limit = 0.0002
    with pytest.raises(TooLargeError, match="laurent"):
        V.hilbert_series()
    options.memory_limit = 1
    assert V.hilbert_series().pole_order() == 3 and issubclass(TooLargeError, ValueError)
    with pytest.raises(ValueError):
        options.memory_limit = -1


def interrupt(call, seconds):
    clear_cache()
    gc.disable()  # Python drops an exception that arrives during a weak reference's callback
    try:
        with pytest.raises(AlarmInterrupt):
            alarm(seconds)
            call()
    finally:
        cancel_alarm()
        gc.enable()


@pytest.mark.parametrize("seconds", [0.002, 0.02, 0.1])
def test_an_interrupt_leaves_nothing_half_made(seconds):
    weights = [a for a in range(-65, 66) if a]
    interrupt(CircleRep(weights).hilbert_series, seconds)
    assert CircleRep(weights).hilbert_series().coefficients(5) == circle_coefficients(weights, 0, 5)


def test_normaliz_and_singular_can_be_interrupted():
    interrupt(CircleRep([-101, -211, -307, 151, 251, 353, 401]).invariants().gens, 0.3)
    interrupt(CircleRep([1] * 10 + [-15]).invariants().gens, 0.3)
    interrupt(O2Rep([11, 13, 17, 19, 23]).invariants().gens, 0.3)
    interrupt(SU2Rep([7]).all_covariants().gens, 0.3)
    assert len(O2Rep([1, 2]).invariants().gens()) == 3


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    "stream, enabled, shown", [(Terminal, True, True), (Terminal, False, False), (io.StringIO, True, False)]
)
def test_a_bar_shows_in_a_terminal_only(stream, enabled, shown, monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(sys, "stderr", stream())
    options.progress = enabled
    clear_cache()
    CircleRep(range(-30, 31)).hilbert_series()
    assert ("residues" in sys.stderr.getvalue()) == shown


def test_a_long_loop_keeps_no_more_objects_than_a_short_one():
    counts = []
    for start in (1, 601):
        for a in range(start, start + 600):
            V = CircleRep([a % 30 + 1, -1, a // 30 + 1])
            V.hilbert_series(), V.covariants(1).laurent(0), V.onshell().laurent(0)
        for _ in range(3):
            gc.collect()
        counts.append(len(gc.get_objects()))
    assert counts[1] < counts[0] + 3000 and len(cache._results) <= cache.ENTRIES


def test_a_log_hears_from_a_child_process(monkeypatch):
    for name in ("DELAY", "LOG_DELAY"):
        monkeypatch.setattr(progress, name, 0)
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    clear_cache()
    SO3Rep([2, 1, 1]).invariants().relations()
    lines = [line for line in sys.stderr.getvalue().splitlines() if "the search for relations" in line]
    assert any("relations so far" in line and "relations(max_degree=...)" in line for line in lines)


def test_child_processes_with_many_open_files():
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, 2000)), hard))
    files = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
    try:
        clear_cache()
        assert len(O2Rep([1, 2]).invariants().gens()) == 3 and survey([2], abs)[2] == 2
    finally:
        for file in files:
            os.close(file)


THREADED = """
import sys, threading
from sage.all import *
from sage_rank1 import *
V = SemidirectGroup(6).representation([(1, (1,))])
A, f = AbelianGroup([4, 2]), CircleRep([1, -1]).invariants().gen()
def work():
    for call in sys.argv[1:]:
        try:
            print(eval(call), flush=True)
        except RuntimeError as error:
            print("needs PARI" in str(error), flush=True)
for _ in range(2):
    thread = threading.Thread(target=work)
    thread.start()
    thread.join()
    V.invariants().gens()
"""


def test_calls_from_a_thread_work_or_say_why_not():
    calls = {
        "CircleRep([1, -2]).hilbert_series()": "1/(1 - t^3)",
        "len(O2Rep([1, 2]).invariants().gens())": "3",
        "SemidirectRep([1], SemidirectGroup(A, [-1, 1])).hilbert_function(1)": "0",
        "survey([6], lambda n: ZZ(n).divisors())[6]": "[1, 2, 3, 6]",
        "V.invariants().gens()": "True",
        "CircleGroup()(I)": "True",
        "latex(O2Group().an_element())": "True",
        "f.factor()": "True",
    }
    command = [sys.executable, "-c", THREADED, *calls]
    done = subprocess.run(command, env={**os.environ, "PYTHONPATH": str(ROOT)}, capture_output=True, text=True)
    assert done.stdout.splitlines() == [*calls.values()] * 2, done.stderr


def test_clear_cache_forgets_the_small_results_too():
    calls = []
    function = cache.cached(4)(calls.append)
    function(1), function(1), clear_cache(), function(1)
    assert calls == [1, 1]
    source = [path for path in (ROOT / "sage_rank1").rglob("*.py") if "lru_cache" in path.read_text()]
    assert [path.name for path in source] == ["cache.py"]
