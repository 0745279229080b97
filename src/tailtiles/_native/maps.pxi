# What a user's map needs of the core. The caller keeps the floating-point flags.

CHEBYSHEV_NODES = np.array([c.tt_chebyshev_node(i) for i in range(c.TT_TERMS)])
SPARE = np.dtype([("place", np.int64), ("part", np.int64), ("across", float), ("up", float)])


def crossings(function, const double[:, ::1] problems):
    """Find where monotone functions pass their targets, by math/roots.h.

    Each row of `problems` is a range's start and stop, a target, two positions, and the values at
    those positions. `function(rows, positions)` gives further values. The result has a row for each
    member of tt_crossing, and a column for each problem.
    """
    cdef size_t i, k, kept, size = problems.shape[0], count = 0
    cdef cnp.ndarray memory = np.empty(size * sizeof(c.tt_root_search), np.uint8)
    cdef cnp.ndarray rows = np.empty(size, np.intp), positions = np.empty(size)
    cdef cnp.ndarray found = np.empty((size, sizeof(c.tt_crossing) // sizeof(double)))
    cdef c.tt_root_search *searches = <c.tt_root_search *>memory.data
    cdef Py_ssize_t *row = <Py_ssize_t *>rows.data
    cdef double *position = <double *>positions.data
    cdef const double[::1] values
    for i in range(size):
        p = &problems[i, 0]
        if c.tt_search_begin(&searches[i], p[0], p[1], p[2], p + 3, p + 5):
            row[count], position[count] = i, searches[i].next
            count += 1
    while count:
        values, kept = np.ascontiguousarray(function(rows[:count], positions[:count])), 0
        for k in range(count):
            if c.tt_search_step(&searches[row[k]], values[k]):
                row[kept], position[kept] = row[k], searches[row[k]].next
                kept += 1
        count = kept
    for i in range(size):
        (<c.tt_crossing *>found.data)[i] = c.tt_search_result(&searches[i])
    return found.T


def last_not_above(const double[::1] edges, const double[::1] x):
    """For each x, the last of the ordered edges that is not above it, or else the first."""
    cdef Py_ssize_t[::1] found = np.zeros(x.shape[0], np.intp)
    cdef Py_ssize_t i, half, n = edges.shape[0]
    while n > 1:  # one halving for all at a time, with no branch to guess
        half = n // 2
        n -= half
        for i in range(x.shape[0]):
            found[i] += (edges[found[i] + half] <= x[i]) * half
    return found.base


def close_up(const double[::1] x, double[::1] out):
    """Copy the values that are not NaN, and count them. `out` has room for all of x."""
    return c.tt_simd.compact(x.shape[0], &x[0], &out[0]) if x.shape[0] else 0


cdef class Polynomials:
    """Polynomials on [-1, 1], each through a row of values at CHEBYSHEV_NODES."""

    cdef cnp.ndarray memory

    def __cinit__(self, const double[:, ::1] values):
        self.memory = np.empty((values.shape[0], c.TT_TERMS))
        cdef Py_ssize_t i
        for i in range(values.shape[0]):
            c.tt_interpolate(&values[i, 0], <c.tt_polynomial *>self.memory.data + i)

    def __call__(self, const Py_ssize_t[::1] index, const double[::1] t):
        """The value of polynomial index[i] at t[i], for each i."""
        cdef double[::1] y = np.empty(t.shape[0])
        cdef const c.tt_polynomial *chosen[c.TT_BLOCK]
        cdef double[c.TT_BLOCK] points, values
        cdef Py_ssize_t i, n, done = 0
        while done < t.shape[0]:
            n = min(t.shape[0] - done, <Py_ssize_t>c.TT_BLOCK)
            for i in range(n):
                chosen[i] = <c.tt_polynomial *>self.memory.data + index[done + i]
                points[i] = t[done + i]
            c.tt_simd.polynomials(n, chosen, points, values)
            for i in range(n):
                y[done + i] = values[i]
            done += n
        return y.base


cdef class Boxes:
    """The table of a map's Ziggurat.

    `strips` has a row of start and step for each slot, and the first `count` slots hold boxes.
    `areas` has the parts that the spare slots stand for, with the slack last.
    """

    cdef c.tt_boxes boxes
    cdef c.tt_alias parts
    cdef size_t slack
    cdef object strips

    def __cinit__(self, double[:, ::1] strips, size_t count, const double[::1] areas):
        self.strips, self.slack = strips, areas.shape[0] - 1
        self.boxes = c.tt_boxes(len(strips).bit_length() - 1, count, <c.tt_strip *>&strips[0, 0])
        check(c.tt_alias_init(&self.parts, &areas[0], sizeof(double), areas.shape[0]))

    def __dealloc__(self):
        c.tt_alias_free(&self.parts)

    def candidates(self, size_t count, bit_generator):
        """The draws from boxes, and a record for each place that is left open among them."""
        cdef cnp.ndarray x = np.empty(count), spares = np.empty(count, SPARE)
        cdef WordSource source = source_of(bit_generator, False)
        try:
            source.begin(count)
            with nogil:
                listed = c.tt_boxes_and_spares(
                    &self.boxes, self.parts, self.slack, &source.words, count,
                    <double *>x.data, <c.tt_spare *>spares.data,
                )
        finally:
            source.end()
        return x, spares[:listed]


cdef class RectanglePicker:
    """Picks uniform points in rectangles, by their areas.

    Each row is a rectangle's two ends in u, and then in v. The inner rectangles come first.
    """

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
        cdef WordSource source = source_of(bit_generator, False)
        try:
            source.begin(2 * count)
            with nogil:
                c.tt_rectangles_points(
                    &self.rectangles, &source.words, count,
                    <double *>u.data, <double *>v.data, <c.bool *>inner.data,
                )
        finally:
            source.end()
        return u, v, inner
