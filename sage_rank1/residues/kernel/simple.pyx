"""
The sections, waves and denominator of a term with simple poles, listed with no Python object.

This lists and counts. ``SimplePoles`` of ``methods/waves.py`` turns the counts into a cost, and the planner chooses.
"""

from libc.stdlib cimport free, malloc

from .modular cimport gcd, row_of, word
from .waves cimport Power, Wave, WaveSum

# With weights below 2^24 and multiplicities below 2^8, no exponent or count here passes 2^50.
cdef enum:
    MOST_FACTORS = 24
    MOST_TERMS = 8
    MOST_WAVES = 2048
    LARGEST = 0x1000000
    MOST_COPIES = 0x100

LIMITS = {"factors": MOST_FACTORS, "terms": MOST_TERMS, "size": LARGEST, "multiplicity": MOST_COPIES}


cdef struct Section:
    word stride
    bint is_negative
    word exponents[MOST_TERMS]
    Power factors[MOST_FACTORS]
    bint is_across[MOST_FACTORS]


cdef struct Listed:
    Py_ssize_t section
    word period
    word order
    word needed  # the order of the roots of unity at which the series may have this pole, or 0


cdef class WaveList:
    """Use :func:`listed` to make one."""

    cdef Section sections[MOST_FACTORS]
    cdef Listed* waves
    cdef Py_ssize_t section_count, term_count, factor_count, wave_count
    cdef list coefficients
    cdef readonly dict binomials
    cdef readonly word degree
    # What the cost depends on: waves, cells to walk, products of residues, rows to spread, and the largest wave.
    cdef readonly double count, walked, products, rows, cells

    def __dealloc__(self):
        free(self.waves)

    cdef bint add_section(self, const Power* terms, const word* degrees, const Power* factors, Py_ssize_t pole) noexcept:
        """Add the section of one pole, expanded at 0; return whether its fraction is proper."""
        cdef Section* section = self.sections + self.section_count
        cdef word stride = -factors[pole].exponent, shift = 0, width = 0, exponent
        cdef Py_ssize_t i, j
        self.section_count += 1
        section.stride, section.is_negative = stride, False
        for j in range(self.factor_count):
            i = j if j < pole else j + 1
            exponent = stride + factors[i].exponent
            if exponent < 0:
                exponent = -exponent
                shift += exponent * factors[i].value
                section.is_negative ^= factors[i].value & 1
            width += exponent * factors[i].value
            section.factors[j], section.is_across[j] = Power(exponent, factors[i].value), factors[i].exponent > 0
        for j in range(self.term_count):
            exponent = section.exponents[j] = stride * degrees[j] + terms[j].exponent + shift
            if exponent >= width:
                return False
            self.degree = max(self.degree, -((width - exponent + stride - 1) // stride))
        return True

    cdef bint list_waves(self) noexcept:
        """List a wave for each gcd of some exponents of the last section; return whether there is room for them."""
        cdef Py_ssize_t start = self.wave_count, known, i, j, k
        cdef word g, divisions
        cdef Section* section = &self.sections[self.section_count - 1]
        cdef Listed* wave
        for i in range(self.factor_count):
            known = self.wave_count
            for j in range(start - 1, known):
                g = gcd(section.factors[i].exponent, self.waves[j].period if j >= start else 0)
                k = start
                while k < self.wave_count and self.waves[k].period != g:
                    k += 1
                if k == MOST_WAVES:
                    return False
                if k == self.wave_count:
                    self.waves[k] = Listed(self.section_count - 1, g, 0, 0)
                    self.wave_count += 1
        for k in range(start, self.wave_count):
            wave, divisions = self.waves + k, 1
            for i in range(self.factor_count):
                if section.factors[i].exponent % wave.period:
                    divisions += section.factors[i].value
                    continue
                wave.order += section.factors[i].value
                if section.is_across[i]:
                    wave.needed = wave.period // gcd(wave.period, section.stride)
            self.count, self.rows = self.count + 1, self.rows + wave.order
            self.walked += <double> wave.period * wave.order * divisions
            self.products += <double> wave.order * (wave.period * divisions * (wave.order - 1) // 2 + wave.order)
            self.cells = max(self.cells, <double> wave.period * wave.order)
        return True

    cdef dict cover(self):
        """Return binomials that clear every pole that some wave needs, as ``cyclotomic.cover`` does."""
        cdef Power chosen[MOST_WAVES]
        cdef Py_ssize_t count = 0, i
        cdef word above = 4 * <word> LARGEST, d, missing
        while True:
            d = missing = 0
            for i in range(self.wave_count):
                if above > self.waves[i].needed >= d:
                    missing = max(missing if self.waves[i].needed == d else 0, self.waves[i].order)
                    d = self.waves[i].needed
            if not d:
                return {chosen[i].exponent: chosen[i].value for i in range(count)}
            for i in range(count):
                if chosen[i].exponent % d == 0:
                    missing -= chosen[i].value
            if missing > 0:
                chosen[count] = Power(d, missing)
                count += 1
            above = d

    def add_up(self, totals, word p, pulse):
        """Add the first coefficients of the series to the array ``totals``, modulo ``p``."""
        cdef WaveSum result = WaveSum()
        cdef Section* section
        cdef Power terms[MOST_FACTORS][MOST_TERMS]  # each prime has its own, since they may run at once
        cdef Py_ssize_t i, j
        cdef Wave* waves = <Wave*> malloc(self.wave_count * sizeof(Wave))
        if waves == NULL:
            raise MemoryError
        try:
            for j, coefficient in enumerate(self.coefficients):
                for i in range(self.section_count):
                    section = self.sections + i
                    terms[i][j].exponent = section.exponents[j]
                    terms[i][j].value = (-coefficient if section.is_negative else coefficient) % p
            for i in range(self.wave_count):
                section = &self.sections[self.waves[i].section]
                waves[i].stride, waves[i].period, waves[i].onset = section.stride, self.waves[i].period, 0
                waves[i].slope = section.stride
                waves[i].terms, waves[i].term_count = &terms[self.waves[i].section][0], self.term_count
                waves[i].factors, waves[i].factor_count = &section.factors[0], self.factor_count
            result.run(waves, self.wave_count, row_of(totals), p, pulse)
        finally:
            free(waves)


def listed(dict numerator, dict factors):
    """Return the waves of a constant term in one variable, or ``None`` if it is not of this simple kind."""
    cdef Power weights[MOST_FACTORS]
    cdef Power terms[MOST_TERMS]
    cdef word degrees[MOST_TERMS]
    cdef word sums[2]
    cdef bint is_simple[2]
    cdef Py_ssize_t count = len(factors), i, side
    if count > MOST_FACTORS or not 0 < len(numerator) <= MOST_TERMS:
        return None
    sums, is_simple = [0, 0], [True, True]
    for i, ((m, a), r) in enumerate(factors.items()):
        if m != 1 or not -LARGEST < a < LARGEST or r >= MOST_COPIES:
            return None
        weights[i] = Power(a, r)
        side = 1 if weights[i].exponent > 0 else 0
        sums[side] += max(weights[i].exponent, -weights[i].exponent) * weights[i].value
        is_simple[side] &= weights[i].value == 1 or not weights[i].exponent
    for i, (m, a) in enumerate(numerator):
        if not (0 <= m < LARGEST and -LARGEST < a < LARGEST):
            return None
        degrees[i], terms[i].exponent = m, a
        is_simple[0] &= terms[i].exponent > -sums[0]
        is_simple[1] &= terms[i].exponent < sums[1]
    if not (sums[0] and sums[1] and (is_simple[0] or is_simple[1])):
        return None
    if is_simple[1] and (sums[1] < sums[0] or not is_simple[0]):
        for i in range(count):
            weights[i].exponent = -weights[i].exponent
        for i in range(len(numerator)):
            terms[i].exponent = -terms[i].exponent
    cdef WaveList found = WaveList.__new__(WaveList)
    found.waves = <Listed*> malloc(MOST_WAVES * sizeof(Listed))
    if found.waves == NULL:
        raise MemoryError
    found.coefficients, found.degree = list(numerator.values()), -(<word> 1 << 60)
    found.term_count, found.factor_count = len(numerator), count - 1
    for i in range(count):
        if weights[i].exponent < 0 and not (found.add_section(terms, degrees, weights, i) and found.list_waves()):
            return None
    found.binomials = found.cover()
    return found
