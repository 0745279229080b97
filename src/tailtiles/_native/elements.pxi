# Arrays of parameters and bounds. The caller keeps the floating-point flags.


cdef class Elements:
    """Laws that come a chunk at a time, as columns of alpha, beta, loc, scale, low and high."""

    cdef c.tt_elements elements
    cdef object bounds

    def __cinit__(self, str family, const double[:, ::1] bounds):
        self.bounds, self.elements.family = bounds, FAMILIES[family]
        if bounds is not None:
            self.elements.bounds, self.elements.intervals = &bounds[0, 0], bounds.shape[0]

    def __dealloc__(self):
        c.tt_recent_free(&self.elements.recent)

    cdef point_at(self, columns):
        cdef const double[::1] alpha, beta, loc, scale, low, high
        alpha, beta, loc, scale, low, high = columns
        e = &self.elements
        e.count, e.alpha, e.beta = alpha.shape[0], &alpha[0], &beta[0]
        e.loc, e.scale, e.low, e.high = &loc[0], &scale[0], &low[0], &high[0]

    def first_bad(self, columns):
        """The index of the first that cannot be drawn from, or None."""
        self.point_at(columns)
        with nogil:
            index = c.tt_elements_check(&self.elements)
        return None if index == self.elements.count else index

    def fill(self, bit_generator, chunks):
        """Fill the column that follows each chunk's six. Returns the number of words taken."""
        cdef Turn turn = turn_at(bit_generator, True)
        cdef double[::1] out
        try:
            for *columns, out in chunks:
                self.point_at(columns)
                turn.begin(2 * self.elements.count)
                with nogil:
                    status = c.tt_elements_fill(&self.elements, &turn.words, &out[0])
                check(status)
                turn.pause()
        finally:
            turn.end()
        return turn.taken
