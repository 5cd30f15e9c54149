"""
What each step of the engine costs, and the thresholds of the planner. Times are in seconds, memory in bytes.

``make tune`` measures the times again and prints them beside these. They only steer the choice of method, so on another
machine they need be right only in proportion, and to a factor of two or so.
"""

from __future__ import annotations

# Thresholds, which are choices and not measurements
NEGLIGIBLE = 5e-5  # seconds; a quicker plan is run at once, since costing its rivals would take as long
WORTH_PLANNING = 3e-3  # seconds; a series that the kernel can plan and run in less is not planned in Python
MOST_SIMPLE_FACTORS = 17  # with more, multisection beats the waves of that plan by more than planning takes
INSTANT = 0.002  # seconds; a quicker route to one coefficient is taken without finding the residues or the waves
QUICK = 0.02  # seconds; a quicker one is not compared with the whole series
QUICK_LAURENT = 0.2  # seconds; the same for a Laurent coefficient
PATIENCE = 3.0  # seconds; before a longer reciprocity, a truncation is tried even if its bound is worse
HOPELESS = 3600.0  # seconds; with several circles, a slower route to one coefficient does not replace a refusal
LONGEST_SEARCH = 60.0  # seconds; the cones of a series count as hopeless if finding them is expected to take longer
LONGEST_QUADRATURE = 1000 * HOPELESS  # seconds; a slower one is refused even where a user names it
QUICK_SERIES = 1.0  # seconds; the quasi-polynomial comes from a quicker series, in which waves have cancelled
SYMMETRY_PAYS_AFTER = 300  # coefficients; for fewer, looking for a symmetry takes longer than it saves
MOST_FACTORS_TO_ADD = 7  # with more, adding the residues as fractions never wins in one variable
MOST_FIRST_COEFFICIENTS = 10**4  # past this degree, the named method of vertices takes one coefficient alone
MOST_PACKED_VARIABLES = 5  # with more, packing never pays for the trade of charges for grades
CONES_PER_SEARCH = 3  # the cones at the vertices take at least this many times as long as finding them
SECTION_UPKEEP = 3  # a multiple pole's section costs this many times its derivatives, by the time that it is expanded
BITS_PER_LEVEL = 1.5  # bits that a modulus loses at each level of reciprocity, beyond its share
PLAIN_SLOWDOWN = 30  # how many times longer multisection and waves take without the kernel
THREADS_PAY_AFTER = 0.003  # seconds; quicker work stays on one thread
PRINTING = 3.0  # seconds that printing a quasi-polynomial may take
BYTES_PER_SECOND = 10**9  # a plan counts as quick only if it could fill its memory at this rate
TYPICAL_PRIMES = 3  # one far coefficient of a section takes about so many primes
SURVIVING_WAVES = 0.25  # the share of the work on waves that is left once they have cancelled in the whole series
LONGEST_FLATTENING = 1.0  # seconds; flattening is not planned if one pass over the degrees takes longer
UNBOUNDED = 10**30  # a count, or a number of bytes, that is out of reach
LONGEST_BINOMIAL = 64  # an estimate leaves out a binomial coefficient with more factors, which is never its least bound
TERM_EXCESS = 50  # the bound on the terms of a residue may be so many times too high
COUNT_EXCESS = 10  # and so may a guess at the number of vertices or of leaves
SHARED_CELLS = 10**5  # with more cells, each thread is counted with its own
SHARED_MODULUS = 10**4  # a mean with a larger modulus is split, so that threads can share it
UNWATCHED_TERMS = 100  # the memory for up to so many terms is not checked
UNWATCHED_PAIRS = 10**4  # nor that for up to so many pairs of a pole and a factor
SHORT_PARTIAL_FRACTION = 100  # below this degree, proportional factors are put over one binomial
SHORT_SPAN = 1000  # a longer division by a binomial is first tested for a small quotient
DENSE_DEGREE, DENSE_FACTOR = 10**4, 10**5  # a numerator is dense up to this degree, and stays so for such a factor
DENSE_GAP = 8  # or beyond those, by so many degrees for each of its terms
CACHED_LOGARITHM = 10**4  # the logarithms for a cone's limit are kept up to this size

# How many of the measured steps below some work takes
STEPS_PER_FACTOR = 10  # steps of a truncation on a term for each factor, beside one for each of its powers
PRODUCTS_PER_CELL = 8  # products at a point of a quadrature for each degree, to divide and to reduce
PRODUCTS_PER_ROW = 4  # and for each power sum
STEPS_PER_BLOCK = 20  # steps of NumPy for each block of a grid, to find its points
PARTS_PER_STEP = 4  # products of two nodes that one such step gathers
PRODUCTS_PER_STEP = 10  # products of Newton's identities that are planned in the time of one such step

# Memory, in bytes
WORD = 8
SAGE_TERM, SAGE_TERM_VARIABLE = 300, 60  # a term on its way to Sage, and each of its variables
LISTED_COEFFICIENT = 120  # an entry of a list of coefficients, without its digits
LARGE_INTEGER = 100  # an integer beyond a word, without its digits
PACKED_TERM = 80  # a term of a packed numerator in Sage, without its exponents
PLAIN_CELL, PLAIN_CELL_PRIME = 80, 16  # a cell without the kernel, and its growth for each prime of its size
LIFTED_ENTRY = 24  # a coefficient for each prime, while it is lifted
EXACT_ENTRY = 40  # a cell of an exact expansion, without its digits; three copies are held
POLE_FACTOR, POLE_FACTOR_VARIABLE = 200, 40  # a factor in the list of poles, and each of its variables
ADDED_TERM = 400  # a term of a sum of fractions
TRUNCATED_TERM = 600  # a monomial of a truncation, in the estimate
MEAN_ENTRY_BIT = 200  # a factor or a term of a mean, for each bit of the result
SHORT_TERM, SHORT_TERM_ENTRY = 1000, 300  # a term of a short form, and each variable of each of its factors
VERTEX_COLUMN, TABLEAU_ENTRY = 300, 50  # a column of the table at a vertex, and each of its entries
LISTED_POINT = 300  # a point of a cone
CLEARED_COEFFICIENT, CLEARED_CELL = 100, 30  # a coefficient of a cleared cone, and a cell of its classes
INTERPOLATED_ENTRY = 100  # an entry of an iterated expansion, for each order
BLOCK_VALUE = 50  # a value in a job of a quadrature
PLANNED_PRODUCT = 200  # a product of its program, or a job
GRID_ENTRY = 40  # an angle of a listed point
RESULT, RESULT_PRIME = 100, 40  # a result of a quadrature, and its residue for each prime

# Planning
LISTING_PAIR = 3e-7  # for each pair of factors, to list the poles or the waves
SIMPLE_POLE_TERM = 3e-7  # for each term and factor of a simple pole, to find its section
MULTIPLE_POLE_STEP = 2e-5  # for each factor and order of any other pole
MULTIPLE_POLE_TERM = 7e-10  # and in each such step, for each term and order

# Multisection in the kernel, for each prime
STEP_START = 3e-7  # for each section
PASS_ENTRY = 7e-10  # for each entry of a pass
JET_ENTRY = 6e-10  # and for each entry and mark of a pass over jets
SECTION_TERM = 6e-8  # for each term of a section's numerator

# Waves in the kernel, for each prime
WAVE_START = 6e-7  # for each wave
WALK_CELL = 4e-9  # for each cell of each division
WAVE_PRODUCT = 3e-9  # for each product of two residues
SPREAD_ENTRY = 2e-10  # for each row and coefficient, to repeat a table along the series
LIFTED_COEFFICIENT = 3e-7  # for each coefficient, to lift it from several primes

# Exact expansions at roots of unity: a row for each order, with a cell for each root
EXACT_ROW = 1.5e-5  # for each row of each division
EXACT_CELL = 1.5e-8  # for each step on a cell; a division takes four, and one more for each row
EXACT_CELL_WORD = 4e-9  # and in each such step, for each word of the integer
EXACT_MIXING = 4e-7  # for each word and pair of rows, to combine the rows
JET_TERM = 1e-7  # for each row and each term of the numerator

# Reciprocity
MEAN = 2e-5  # for each mean that Python makes
LEAF = 2e-7  # for each leaf in the kernel, to find it
LEAF_PRODUCT = 7e-9  # for each product of two residues, to expand it modulo one prime
EXACT_LEAF_PRODUCT = 9e-6  # the same without the kernel, on rational numbers

# Fractions
NUMERATOR_COEFFICIENT = 7e-8  # for each coefficient, to reduce a dense numerator and hand it on
PACKED_ENTRY = 1e-9  # for each entry of a packed numerator and each factor, to reduce it
FRACTION_FACTOR = 8e-5  # for each factor of each residue, to add them as fractions
FRACTION_CLASS = 5e-6  # for each class modulo the weight of a pole, in each pass that clears a factor
FRACTION_TERM = 7e-7  # for each term of their sum

# Several circles
VERTEX_ENTRY = 7e-7  # for each entry of the table at each vertex, to find it
SMALL_VERTEX_ENTRY = 8e-8  # the same in the kernel
CLASS_ENTRY = 8e-10  # for each entry of a class in the kernel, and each edge, to clear it modulo one prime
CLASS_PRODUCT = 4e-10  # for each product of two residues there, where a cone needs a limit
CONE_MEAN = 3e-5  # for each cone, to make its means
CONE_START = 1.5e-4  # for each cone, to make its section and to plan its waves
CONE_EDGE = 1e-6  # for each edge of a cone
CONE_CALL = 2e-6  # for each step on a polynomial, where a cone needs clearing or a limit
CONE_WORD = 3e-9  # and for each word of those polynomials
ELIMINATED_TERM = 3e-7  # for each term of the fraction after the first of several circles

# Truncation
TRUNCATION_STEP = 3e-8  # for each step on a term
LAYER = 6e-6  # for each layer and factor
LAYER_TERM = 2e-9  # and for each term within the layers

# Quadrature, for each prime
QUADRATURE_STEP = 6e-6  # for each step of NumPy on a block of points
QUADRATURE_ENTRY = 3e-9  # and for each point in such a step
QUADRATURE_PRODUCT = 3e-10  # for each product at each point, in the kernel
WRITTEN_TERM = 2e-6  # for each term of a numerator that the other methods need written out


def capped(count: int) -> int:
    """Return a count that a float can hold; all larger ones are out of reach alike."""
    return min(count, UNBOUNDED)
