"""Time and peak memory, measured in the same way on both sides."""

import resource
from statistics import median
from time import perf_counter


def _status(field):
    with open("/proc/self/status") as lines:
        return next(int(line.split()[1]) for line in lines if line.startswith(field))


def timed(work):
    """Return the result, and the seconds and the growth of the peak memory in kB."""
    before = _status("VmRSS")
    start = perf_counter()
    result = work()
    seconds = perf_counter() - start
    peak = max(_status("VmHWM"), resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
    return result, {"first": seconds, "memory": peak - before}


def again(first, work, prepare=lambda: None):
    """Return the median time of five further runs, which load no library, or ``None`` if the first was long."""
    if first["first"] > 2:
        return None
    return median(prepare() or timed(work)[1]["first"] for _ in range(5))
