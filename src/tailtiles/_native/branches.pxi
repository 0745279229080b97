# A law's parameters, as the core holds them.

LEAST_ALPHA, BULK_TAU = c.TT_LEAST_ALPHA, c.TT_BULK_TAU
PARAMETERIZATIONS = {
    "S1": c.TT_STABLE_S1, "S0": c.TT_STABLE_S0, "Mittag-Leffler": c.TT_MITTAG_LEFFLER
}


cdef exactly(c.tt_dd x):
    return Fraction(x.hi) + Fraction(x.lo)


cdef class Branches:
    """A law's branches."""

    def __cinit__(self, str parameterization, double alpha, double beta, double loc, double scale):
        cdef c.tt_parameterization kind = PARAMETERIZATIONS[parameterization]
        callers = c.tt_enter()
        status = c.tt_law_init(&self.law, kind, alpha, beta, loc, scale)
        c.tt_leave(callers)
        if status:
            raise ValueError(
                f"loc={loc!r} and scale={scale!r} put the law too near the largest double: its "
                f"location must be within {c.TT_MOST_POSITION:g} of 0, in both S0 and S1"
            )

    @property
    def support(self):
        return self.law.low, self.law.high

    def open_ends(self, double low, double high):
        """The bounds, with any that reaches an end of the support made infinite."""
        c.tt_open_ends(&self.law, &low, &high)
        return low, high

    @property
    def zero(self):
        """The x at which z = 0: the location in S1."""
        return exactly(self.law.zero)

    @property
    def centre(self):
        """The location in S0."""
        return exactly(self.law.centre)

    @property
    def tau(self):
        """beta tan(pi alpha / 2), or 0 at alpha = 1."""
        return self.law.tau.hi

    @property
    def beta(self):
        return self.law.beta

    @property
    def is_stable(self):
        return self.law.parameterization != c.TT_MITTAG_LEFFLER

    def rough_mode(self):
        """An x where the density is at its greatest, to within the density's accuracy."""
        callers = c.tt_enter()
        mode = c.tt_mode(&self.law)
        c.tt_leave(callers)
        return exactly(mode)

    def is_heavy(self, int side):
        """Whether the tail towards side * inf is a power law."""
        if self.law.branch[0].form == c.TT_UNIT:
            return side * self.law.beta > -1
        branch = &self.law.branch[0 if side < 0 else self.law.branches - 1]
        return branch.sign == side and branch.tail > 0

    @property
    def extents(self):
        """Each branch's length, and whether its end b = 0 is at V = 1 in the unit square."""
        return [
            (self.law.branch[k].shape.length, self.law.branch[k].sign > 0)
            for k in range(self.law.branches)
        ]

    def map(self, int index, const double[::1] v, const double[::1] w):
        """The law's map at the points (v, w) of branch `index`."""
        cdef const c.tt_branch *branch = &self.law.branch[index]
        cdef c.tt_dd origin = c.tt_origin(&self.law, branch.form)
        cdef double[::1] x = np.empty(v.shape[0])
        cdef double[c.TT_LANES] lane_v, lane_w, y
        for i in range(v.shape[0]):
            for k in range(c.TT_LANES):
                lane_v[k], lane_w[k] = v[i], w[i]
            c.tt_simd.map(
                branch.form, &branch.shape, self.law.scaled, c.TT_LANES, lane_v, lane_w, y
            )
            x[i] = origin.hi + (origin.lo + branch.sign * y[0])
        return x.base
