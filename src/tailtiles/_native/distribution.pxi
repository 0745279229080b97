# The distribution functions.

# Work between two looks for Ctrl-C: some tens of milliseconds.
cdef size_t POINTS_AT_ONCE = 1 << 11
# A law keeps at most so many idle evaluators, of so many bytes each, or a long-lived law would
# hoard memory.
cdef size_t MOST_KEPT = 4, MOST_KEPT_BYTES = 1 << 21

FUNCTIONS = {
    "pdf": c.TT_PDF, "logpdf": c.TT_LOGPDF, "cdf": c.TT_CDF, "logcdf": c.TT_LOGCDF,
    "sf": c.TT_SF, "logsf": c.TT_LOGSF, "ppf": c.TT_PPF, "isf": c.TT_ISF,
    "ilogcdf": c.TT_ILOGCDF, "ilogsf": c.TT_ILOGSF,
}


cdef class Evaluator:
    """A trapezoid rule and the interpolants that it feeds, for one thread at a time."""

    cdef c.tt_evaluator state
    cdef size_t bytes

    def __dealloc__(self):
        c.tt_evaluator_free(&self.state)

    cdef int prepare(self, c.tt_function function, size_t points) except -1:
        callers = c.tt_enter()
        status = c.tt_evaluator_prepare(&self.state, function, points)
        c.tt_leave(callers)
        return check(status)

    cdef int run(
        self, c.tt_function function, size_t size, const double *x, const double *upper, double *y
    ) except -1:
        """y = function(x). Unless `upper` is NULL, the cdf or logcdf is of x < X <= upper."""
        cdef size_t done = 0, n
        self.prepare(function, size)
        while done < size:
            n = min(size - done, POINTS_AT_ONCE)
            with nogil:
                callers = c.tt_enter()
                if upper:
                    status = c.tt_evaluate_between(
                        &self.state, function == c.TT_LOGCDF, n, &x[done], &upper[done], &y[done]
                    )
                else:
                    status = c.tt_evaluate(&self.state, function, n, &x[done], &y[done])
                c.tt_leave(callers)
            check(status)
            done += n
            PyErr_CheckSignals()
        return 0


cdef class Distribution:
    """The distribution functions of a law on a region.

    A call takes an idle evaluator for itself, and puts it back only if all went well. So there is
    no lock for a fork to catch, and no half-made table for another thread to see.
    """

    cdef Branches owner
    cdef c.tt_truncated truncated
    cdef list idle

    def __cinit__(self, Branches branches, const double[:, ::1] bounds=None):
        """`bounds` has a row for each interval. None stands for the whole law."""
        cdef double[2] line = [-INFINITY, INFINITY]
        cdef const double *ends = &line[0] if bounds is None else &bounds[0, 0]
        cdef size_t count = 1 if bounds is None else bounds.shape[0]
        self.owner = branches
        self.idle = []
        with nogil:
            callers = c.tt_enter()
            status = c.tt_truncated_init(&self.truncated, &branches.law, ends, count, interrupted)
            c.tt_leave(callers)
        check(
            status,
            "the region lies so far in a light tail that the logarithm of its probability "
            "overflows a double: it can be sampled, but has no distribution functions",
        )

    def __dealloc__(self):
        c.tt_truncated_free(&self.truncated)

    @property
    def log_mass(self):
        return self.truncated.log_mass

    @property
    def kept_bytes(self):
        return sum((<Evaluator>evaluator).bytes for evaluator in list(self.idle))

    cdef Evaluator take(self):
        cdef Evaluator evaluator
        if self.idle:
            try:
                return self.idle.pop()
            except IndexError:  # another thread was quicker
                pass
        evaluator = Evaluator.__new__(Evaluator)
        c.tt_evaluator_init(&evaluator.state, &self.truncated)
        return evaluator

    cdef put_back(self, Evaluator evaluator):
        evaluator.bytes = c.tt_evaluator_trim(&evaluator.state, MOST_KEPT_BYTES)
        if <size_t>len(self.idle) < MOST_KEPT:
            self.idle.append(evaluator)

    def evaluate(self, str name, x):
        """One of the distribution functions, as a new array of x's shape."""
        y = np.empty(x.shape)
        cdef bint is_flat = x.ndim == 1 and x.flags.c_contiguous
        cdef const double[::1] points = x if is_flat else x.ravel()
        cdef double[::1] values = y if is_flat else y.ravel()
        evaluator = self.take()
        evaluator.run(FUNCTIONS[name], points.shape[0], &points[0], NULL, &values[0])
        self.put_back(evaluator)
        return y

    def at(self, str name, double x):
        """One of the distribution functions at one point, without the cost of arrays."""
        cdef double y
        evaluator = self.take()
        evaluator.run(FUNCTIONS[name], 1, &x, NULL, &y)
        self.put_back(evaluator)
        return y

    def between(self, const double[::1] x, const double[::1] y, bint logarithm):
        """P(x < X <= y), or its logarithm."""
        cdef double[::1] p = np.empty(x.shape[0])
        evaluator = self.take()
        evaluator.prepare(c.TT_PDF, x.shape[0])  # for the thin intervals
        evaluator.run(c.TT_LOGCDF if logarithm else c.TT_CDF, x.shape[0], &x[0], &y[0], &p[0])
        self.put_back(evaluator)
        return p.base

    def on_rays(self, const double[:, ::1] rays, const double[:, ::1] log_d):
        """log(d f) at each row of distances. A ray is its anchor's two parts, and its direction."""
        cdef double[:, ::1] y = np.empty((log_d.shape[0], log_d.shape[1]))
        cdef Py_ssize_t i, j
        cdef c.tt_dd anchor
        evaluator = self.take()
        for i in range(y.shape[0]):
            anchor.hi, anchor.lo = rays[i, 0], rays[i, 1]
            with nogil:
                callers = c.tt_enter()
                for j in range(y.shape[1]):
                    y[i, j] = c.tt_log_density_on_ray(
                        &evaluator.state.truncated, anchor, rays[i, 2], log_d[i, j]
                    )
                c.tt_leave(callers)
            check(c.tt_evaluator_status(&evaluator.state))
            PyErr_CheckSignals()
        self.put_back(evaluator)
        return y.base
