# The staircase: its table, a law that draws from it, and arrays of bounds.

cdef struct stepped_entry:
    tailtiles_sampler_t sampler  # first, since its `state` points at itself: see tailtiles.h
    c.tt_stepped_law law


cdef double entry_draw(void *entry, bitgen_t *bitgen) noexcept nogil:
    return entry_between(entry, bitgen, -INFINITY, INFINITY)


cdef void entry_fill(void *entry, bitgen_t *bitgen, size_t n, double *out) noexcept nogil:
    c.tt_entry_staircase_fill(&(<stepped_entry *>entry).law, bitgen, n, out)


cdef double entry_between(void *entry, bitgen_t *bitgen, double low, double high) noexcept nogil:
    return c.tt_entry_staircase_between(&(<stepped_entry *>entry).law, bitgen, low, high)


cdef inline bint is_plain(number):
    """Whether the number is a double, or becomes one with no rounding that could raise a flag."""
    return isinstance(number, float) or (type(number) is int and abs(number) < 2**53)


cdef draw_between(c.tt_stepped_law *law, rng, low, high):
    """One draw within bounds, or None unless rng is a Generator and the bounds are plain and good.

    After None, the caller takes the path that checks its arguments.
    """
    if not (type(rng) is Generator and is_plain(low) and is_plain(high)):
        return None
    bit_generator = rng.bit_generator
    cdef bitgen_t *bitgen = bitgen_of(bit_generator)
    cdef double first = low, last = high
    lock = bit_generator.lock
    lock.acquire()
    callers = c.tt_enter()
    cdef double x = c.tt_entry_staircase_between(law, bitgen, first, last)
    c.tt_leave(callers)
    lock.release()
    return None if x != x else x


cdef class Staircase:
    def __cinit__(self, str parameterization, double alpha, double beta):
        cdef c.tt_parameterization kind = PARAMETERIZATIONS[parameterization]
        with nogil:
            callers = c.tt_enter()
            status = c.tt_staircase_init(&self.staircase, kind, alpha, beta)
            c.tt_leave(callers)
        check(status)

    def __dealloc__(self):
        c.tt_staircase_free(&self.staircase)

    def between(self, loc, scale, low, high, rng):
        """One draw, or None unless every argument is plain and good."""
        if not (is_plain(loc) and is_plain(scale)):
            return None
        cdef double place = loc, size = scale
        cdef c.tt_stepped_law stepped
        callers = c.tt_enter()
        status = c.tt_stepped_law_place(&stepped, &self.staircase, place, size)
        c.tt_leave(callers)
        return None if status else draw_between(&stepped, rng, low, high)


cdef class SteppedLaw(Tables):
    """A law on one interval, as a staircase draws from it."""

    cdef Staircase table
    cdef stepped_entry own

    def __cinit__(self, Staircase table, double loc, double scale, double low, double high):
        self.table, self.fewest_words = table, 1
        self.own.sampler = self.entry = tailtiles_sampler_t(
            TAILTILES_SAMPLER_VERSION, &self.own, entry_draw, entry_fill, entry_between
        )
        self.offered = &self.own.sampler
        callers = c.tt_enter()
        status = c.tt_stepped_law_place(&self.own.law, &table.staircase, loc, scale)
        if not status:
            status = c.tt_stepped_law_truncate(&self.own.law, low, high)
        c.tt_leave(callers)
        check(status)

    def __dealloc__(self):
        c.tt_tiling_free(&self.own.law.tiling)

    cdef c.tt_status draw(self, c.tt_words *words, size_t n, double *out) noexcept nogil:
        return c.tt_stepped_law_fill(&self.own.law, -INFINITY, INFINITY, words, n, out)

    def between(self, rng, low, high):
        return draw_between(&self.own.law, rng, low, high)


cdef c.tt_argument argument_of(const double[::1] values, size_t count):
    return c.tt_argument(&values[0], <size_t>values.shape[0] == count)


cdef class SteppedElements(Chunks):
    """Elements of one shape. An argument that does not vary may be one value long."""

    cdef Staircase table
    cdef c.tt_step_elements elements

    def __cinit__(self, Staircase table, double least, double most):
        self.table, self.elements.staircase, self.fewest_words = table, &table.staircase, 1
        self.elements.least, self.elements.most = least, most

    def __dealloc__(self):
        c.tt_recent_free(&self.elements.unstepped.recent)

    cdef int point_at(self, arguments, size_t count) except -1:
        own = &self.elements
        own.count = count
        own.loc, own.scale = argument_of(arguments[2], count), argument_of(arguments[3], count)
        own.low, own.high = argument_of(arguments[4], count), argument_of(arguments[5], count)
        return 0

    cdef size_t check(self) noexcept nogil:
        return c.tt_step_elements_check(&self.elements)

    cdef c.tt_status draw(self, c.tt_words *words, double *out) noexcept nogil:
        return c.tt_step_elements_fill(&self.elements, words, out)
