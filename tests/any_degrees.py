"""
Questions in degrees that are 0, negative or no integers.

The right answers come from substituting into the series with a variable for each summand, in Sage's own fractions.
"""

from oracles import laurent_at_one, terms
from sage.all import QQ, RR, PolynomialRing

REFUSED = "refused"


def answer(ask):
    try:
        return ask()
    except ValueError as error:
        if "infinite-dimensional" not in str(error):
            raise
        return REFUSED


def substituted(M, degrees, on_shell):
    """The series in integer degrees; or ``None`` unless each pole of the finest series has a positive degree."""
    grading, t = "max", QQ["t"].fraction_field().gen()
    if on_shell:  # a variable for each summand of V, and one for what the moment map has beyond their sum
        count = len(degrees) // 2
        grading = [tuple(int(i == j) for j in range(count + 1)) for i in range(count)]
        grading += [tuple(1 - k for k in own) for own in grading]
        degrees = [*degrees[:count], degrees[0] + degrees[count] - sum(degrees[:count])]
    function, ring = M.hilbert_series(grading).rational_function(), PolynomialRing(QQ, len(degrees), "x")
    numerator, denominator = ring(terms(function.numerator())), ring(terms(function.denominator()))
    for factor, _ in denominator.factor():
        if sum(k * b for k, b in zip(max(terms(factor), key=sum), degrees)) <= 0:
            return None
    powers = [t**b for b in degrees]
    return t.parent()(numerator(*powers)) / denominator(*powers)


def questions(rng, M, model, on_shell):
    """Iterate over a name, the answer of ``M`` and the right one, for invariants that are isomorphic to ``model``."""
    count = len(model.representation().summands())

    def draw(low):
        degrees = [rng.choice([0, *range(low, 5)]) for _ in range(count // 2 if on_shell else count)]
        moment = rng.randint(max([0, *degrees]) if low == 0 else low, 5)
        return degrees + [moment - b for b in degrees] * on_shell

    degrees = draw(0)
    right = substituted(model, degrees, on_shell)
    yield "degree 0", answer(lambda: M.hilbert_series(degrees).rational_function()), right or REFUSED
    count_in_degree = REFUSED if right is None else QQ[["t"]](right.numerator(), 5) / right.denominator()
    yield "degree 0", answer(lambda: M.hilbert_function(4, degrees)), REFUSED if right is None else count_in_degree[4]

    degrees, delta = draw(-2), M.delta()
    right = substituted(model, degrees, on_shell)
    gammas = [REFUSED] * 2 if right is None else laurent_at_one(right, -delta, 2)
    if delta:
        yield "negative degrees", answer(lambda: M.laurent(1, degrees)), gammas[1]
        volume = REFUSED if right is None else gammas[0] * 8**delta
        yield "rational degrees", answer(lambda: M.laurent(0, [QQ(b) / 8 for b in degrees])), volume
        floats = [RR(b) / 8 for b in degrees]
        yield "floating degrees", answer(lambda: M.laurent(0, floats)), volume if right is None else RR(volume)
    if delta and right is not None and not on_shell:
        a = QQ["a"].gen()
        yield "one symbol", M.laurent(1, [a, *degrees[1:]])(degrees[0]), gammas[1]
