# Arrays of parameters and bounds. The caller keeps the floating-point flags.


cdef class Chunks:
    """Laws that come a chunk at a time, as arrays of alpha, beta, loc, scale, low and high."""

    cdef readonly int fewest_words

    cdef int point_at(self, arguments, size_t count) except -1:
        raise NotImplementedError

    cdef size_t check(self) noexcept nogil:
        return 0

    cdef c.tt_status draw(self, c.tt_words *words, double *out) noexcept nogil:
        return c.TT_OK

    def first_bad(self, arguments):
        """The index of the first element that cannot be drawn from, or None."""
        cdef size_t count = max(map(len, arguments))
        self.point_at(arguments, count)
        with nogil:
            index = self.check()
        return None if index == count else index

    def fill(self, bit_generator, chunks):
        """Each chunk is six arguments and an array to fill. Returns the number of words taken."""
        cdef WordSource source = source_of(bit_generator, True)
        cdef double[::1] out
        try:
            for *arguments, out in chunks:
                self.point_at(arguments, out.shape[0])
                source.begin(self.fewest_words * out.shape[0])
                with nogil:
                    status = self.draw(&source.words, &out[0])
                check(status)
                source.pause()
        finally:
            source.end()
        return source.taken


cdef class Elements(Chunks):
    """Elements that each draw through a tiling of their own."""

    cdef c.tt_elements elements
    cdef object bounds

    def __cinit__(self, str parameterization, const double[:, ::1] bounds):
        self.bounds, self.fewest_words = bounds, 2
        self.elements.parameterization = PARAMETERIZATIONS[parameterization]
        if bounds is not None:
            self.elements.bounds, self.elements.intervals = &bounds[0, 0], bounds.shape[0]

    def __dealloc__(self):
        c.tt_recent_free(&self.elements.recent)

    cdef int point_at(self, arguments, size_t count) except -1:
        cdef const double[::1] alpha, beta, loc, scale, low, high
        alpha, beta, loc, scale, low, high = arguments
        e = &self.elements
        e.count, e.alpha, e.beta = count, &alpha[0], &beta[0]
        e.loc, e.scale, e.low, e.high = &loc[0], &scale[0], &low[0], &high[0]
        return 0

    cdef size_t check(self) noexcept nogil:
        return c.tt_elements_check(&self.elements)

    cdef c.tt_status draw(self, c.tt_words *words, double *out) noexcept nogil:
        return c.tt_elements_fill(&self.elements, words, out)
