# Points in the rectangles of a user's map. The caller keeps the floating-point flags.


cdef class RectanglePicker:
    """Rows of u and v at both ends, the inner ones first, to pick from by their areas."""

    cdef c.tt_rectangles rectangles
    cdef object rows
    cdef cnp.ndarray slots

    def __cinit__(self, const double[:, ::1] rows, const double[::1] areas, size_t inner_count):
        self.rows, self.rectangles.inner_count = rows, inner_count
        self.rectangles.rows = <const c.tt_rectangle *>&rows[0, 0]
        cdef c.tt_alias alias
        check(c.tt_alias_init(&alias, &areas[0], sizeof(double), areas.shape[0]))
        try:  # NumPy asks for huge pages, with which a large table is far quicker to pick from
            self.slots = np.array(<uint64_t[:2 << alias.bits]><uint64_t *>alias.slots)
            self.rectangles.alias = alias
            self.rectangles.alias.slots = <c.tt_slot *>self.slots.data
        finally:
            c.tt_alias_free(&alias)

    def points(self, size_t count, bit_generator):
        """u, v, and whether each point's rectangle is inner."""
        cdef cnp.ndarray u = np.empty(count), v = np.empty(count), inner = np.empty(count, bool)
        cdef Turn turn = turn_at(bit_generator, False)
        try:
            turn.begin(2 * count)
            with nogil:
                c.tt_rectangles_points(
                    &self.rectangles, &turn.words, count,
                    <double *>u.data, <double *>v.data, <c.bool *>inner.data,
                )
        finally:
            turn.end()
        return u, v, inner
