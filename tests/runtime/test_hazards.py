"""Stalls, threads, child processes, and the checks at import."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from math import comb, prod

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from oracles import ROOT
from threadpoolctl import threadpool_info, threadpool_limits

from sage_rank1 import CircleRep, SU2Rep, TooLargeError
from sage_rank1.arithmetic.echelon import PRIME
from sage_rank1.residues.analysis import means
from sage_rank1.residues.analysis.means import Mean
from sage_rank1.residues.arithmetic.words import FIRST_PRIME, primes_for
from sage_rank1.runtime import environment, normaliz
from sage_rank1.runtime.limits import cpu_quota
from sage_rank1.runtime.processes import isolated
from sage_rank1.runtime.threads import serial_blas


def fresh(script):
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, timeout=200)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    return done.stdout


EVERY_ATTEMPT = prod(p for attempt in range(means.MODULAR_ATTEMPTS) for p in primes_for(2**3000, 1, attempt)[:1])


@pytest.mark.parametrize("weight", [FIRST_PRIME, 6 * FIRST_PRIME, FIRST_PRIME**2, EVERY_ATTEMPT, PRIME, 2**61 - 1])
def test_multiples_of_our_primes(weight):
    # With k + j factors x3 and x4, the other two share the degree k + j * weight in one more way than that.
    degree = 10**30 * weight
    last = degree // (weight + 1)
    step = 1 if weight % 2 else 2
    count = last // step + 1
    expected = count * (degree // 2 + 1) + (weight - 1) * step * comb(count, 2) // 2
    assert CircleRep([1, 1, -1, -weight]).hilbert_function(degree) == expected
    assert CircleRep([1, 1, -weight]).laurent(0) * (weight + 1) ** 2 == weight
    assert CircleRep([1, -1, -weight]).invariants().hilbert_series(expand=False).degree() == -3 - weight


def test_the_weight_that_is_the_prime_of_the_kernel():
    assert CircleRep([1, 1, -1, -(2**62 - 57)]).hilbert_function(10**30) == 162630325873474777617840531897324483032517
    R = SU2Rep([5]).invariants()
    assert R.express(R.gen() ** 2 / PRIME + PRIME * R.gen(1)) * PRIME == R.generator_ring()(f"g1^2 + {PRIME**2}*g2")


def test_retries_end():
    def never(draw):
        raise means.NotGeneric

    with pytest.raises(AssertionError, match="generic"):
        means.generically(never)


def test_a_leaf_pulses_between_its_primes():
    kernel = pytest.importorskip("sage_rank1.residues.kernel.means")
    amounts = []
    walk = kernel.Walk(20, 1, primes_for(2**5000, 1), 300, 0, amounts.append)
    amounts.clear()
    walk.add(Mean(1, 1, [(0, (0, j + 1)) for j in range(20)], [(0, (1, 0), 1)]))
    assert len(amounts) > 50 and max(amounts) < 2**23


def test_an_alarm_stops_a_long_leaf():
    try:
        alarm(0.5)
        with pytest.raises(AlarmInterrupt):
            CircleRep([10**15 + 1] * 20 + [-(10**15) - 3]).laurent(300)
    finally:
        cancel_alarm()


def test_a_ctrl_c_that_normaliz_took_is_passed_on():
    def late():
        normaliz._interrupt_flag().value = 1  # as its handler does, after its last look at the flag

    with pytest.raises(KeyboardInterrupt):
        normaliz._call(late)
        time.sleep(5)
    assert len(normaliz.ask("HilbertBasis", [], True, equations=[[1, 2, -3]])) == 3
    normaliz._interrupt_flag().value = 1
    normaliz.normaliz.NmzCone(equations=[[1, 2, -3]])
    assert not normaliz._interrupt_flag().value  # so the flag is the real one


def test_normaliz_works_in_a_child_after_it_ran_in_the_parent():
    def basis():
        return normaliz.ask("HilbertBasis", ["DualMode"], True, equations=[[1, 2, 3, -1, -2, -3]])

    assert len(basis()) == len(isolated(basis, "Normaliz", "", seconds=60)) == 13


def test_a_death_is_reported_by_its_cause():
    def die(number, words=b""):
        os.write(2, words)
        os.kill(os.getpid(), number)

    for number, message in [
        (signal.SIGSEGV, "work crashed.*signal 11.*: oops"),
        (signal.SIGKILL, "killed from outside"),
    ]:
        with pytest.raises(RuntimeError, match=message):
            isolated(lambda: die(number, b"oops"), "work", "")  # noqa: B023
    with pytest.raises(TooLargeError, match="ran out of memory"):
        isolated(lambda: die(signal.SIGABRT, b"FLINT exception: Unable to allocate memory"), "work", "")


ON_A_THREAD = """
import threading, time
from sage_rank1 import *
from sage.all import QQ, CyclicPermutationGroup, SymmetricGroup

G = SemidirectGroup(SymmetricGroup(3), [1, -1])
mixed = SU2Group(CyclicPermutationGroup(2)).representation([(1, "regular")])

def work():
    while threading.main_thread().is_alive():
        time.sleep(0.01)
    R = CircleRep([1, 2, -3]).invariants()
    print([f.degree() for f in R.primary_invariants()], len(R.relations()))
    print(len(mixed.invariants().gens()), SU2Rep([5]).invariants().primary_invariants()[-1].degree())
    print(CircleRep([-100003, -200003, 150001, 250007]).hilbert_series().degree())
    f, g = SU2Rep([4]).invariants().gens()
    print((f**3 / g**2)(1, 0, 0, 1, 1) == f(1, 0, 0, 1, 1) ** 3 / g(1, 0, 0, 1, 1) ** 2, R.gen() in R.ideal(R.gens()))
    for group in (G.sign_kernel(), G.finite_group()):
        try:
            group.irreducible_characters()
        except RuntimeError as error:
            print(group.order(), "PARI" in str(error))

threading.Thread(target=work).start()
"""


def test_a_second_thread_that_outlives_the_first():
    lines = fresh(ON_A_THREAD).splitlines()
    assert lines[:2] == ["[4, 5] 1", "1 12"] and lines[3:] == ["True True", "3 True", "6 True"]


def test_only_the_first_thread_sets_the_threads_of_blas():
    def counts():
        with serial_blas():
            return {own["num_threads"] for own in threadpool_info() if own["user_api"] == "blas"}

    with threadpool_limits(2, "blas"), ThreadPoolExecutor() as pool:
        before = threadpool_info()
        assert (counts(), pool.submit(counts).result()) == ({1}, {2}) and threadpool_info() == before


def test_the_quota_of_a_container(tmp_path):
    files = {"cpu.max": "max 100000", "a/cpu.max": "250000 100000", "a/b/cpu.max": "800000 100000"}
    files |= {"cpu,cpuacct/cpu.cfs_quota_us": "50000", "cpu,cpuacct/cpu.cfs_period_us": "100000"}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    for membership, expected in [("0::/a/b", 3), ("0::/", None), ("3:cpu,cpuacct:/docker/1\n2:memory:/", 1)]:
        (tmp_path / "cgroup").write_text(membership + "\n")
        assert cpu_quota(tmp_path / "cgroup", tmp_path) == expected


def test_unsafe_installations_are_refused():
    environment.require_sage("10.7"), environment.require_sage("10.10.beta2")
    environment.require_one_flint("3.3.1", "3.3.0"), environment.require_one_flint(None, "3.6.0")
    with pytest.raises(ImportError, match="10.7 or later, and this is 10.5"):
        environment.require_sage("10.5")
    with pytest.raises(ImportError, match="conda install -c conda-forge python-flint"):
        environment.require_one_flint("3.3.1", "3.6.0")


EVERY_KIND_ON_A_THREAD = """
import threading
from sage_rank1 import *

CALLS = [
    lambda: CircleRep([1, 2, -3]).invariants().relations(),
    lambda: SU2Rep([8]).invariants().gens(),
    lambda: [g.order() for g in PointGroup('4mm')],
    lambda: MatrixRep([[[0, -1.0], [1, -1]]]).invariants().gens(),
    lambda: MatrixRep(lie=[[[0, -1], [1, 0]]]),
    lambda: PointGroup('inf/mm'),
    lambda: PointGroup('3m'),
    lambda: HarmonicRep('2e').invariants().gens(),
    lambda: HarmonicRep('2e', PointGroup('4mm')).fixed_space(),
]

def work():
    for call in CALLS:
        try:
            print(bool(call()), end=" ")
        except RuntimeError as error:
            print("PARI" * ("PARI" in str(error)), end=" ")

thread = threading.Thread(target=work)
thread.start()
thread.join()
print(len(CircleRep([1, 3, -2, -2]).invariants().relations()) > 0)  # this forks
"""


def test_no_call_crashes_on_another_thread():
    assert fresh(EVERY_KIND_ON_A_THREAD).split() == ["True"] * 4 + ["PARI"] * 5 + ["True"]


DROPPED = """
import sage_rank1

class Drops:
    def __del__(self):
        raise KeyboardInterrupt

try:
    print(Drops() is None)
except KeyboardInterrupt:
    print("raised")
"""


def test_a_dropped_interrupt_is_raised_again():
    assert fresh(DROPPED) == "raised\n"


WITHOUT_A_KERNEL = """
import sys, warnings
sys.modules["sage_rank1.residues.kernel.cones"] = None
from sage_rank1 import CircleRep
from sage_rank1.runtime import progress

with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    CircleRep([1, -1]).hilbert_series()
    print(len(caught))
    progress.DELAY = 0
    for weight in (2, 3):
        CircleRep([1, weight, -5, -7]).hilbert_series()
    print([str(own.message)[:40] for own in caught])
"""


def test_a_missing_kernel_is_named_once_at_the_first_slow_call():
    assert fresh(WITHOUT_A_KERNEL) == "0\n['the kernel of sage_rank1 is not compiled']\n"
