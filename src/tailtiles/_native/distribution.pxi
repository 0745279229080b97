# The distribution functions.

# Work between two looks for Ctrl-C: some tens of milliseconds.
cdef size_t POINTS_AT_ONCE = 1 << 11

FUNCTIONS = {
    "pdf": c.TT_PDF, "logpdf": c.TT_LOGPDF, "cdf": c.TT_CDF, "logcdf": c.TT_LOGCDF,
    "sf": c.TT_SF, "logsf": c.TT_LOGSF, "ppf": c.TT_PPF, "isf": c.TT_ISF,
    "ilogcdf": c.TT_ILOGCDF, "ilogsf": c.TT_ILOGSF,
}


cdef class Distribution:
    """The distribution functions of a law on a region."""

    cdef Branches owner
    cdef c.tt_truncated truncated

    def __cinit__(self, Branches branches, const double[:, ::1] bounds):
        self.owner = branches
        with nogil:
            callers = c.tt_enter()
            status = c.tt_truncated_init(
                &self.truncated, &branches.law, &bounds[0, 0], bounds.shape[0], interrupted
            )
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

    def evaluate(self, str function, const double[::1] x, double[::1] y):
        cdef c.tt_evaluator evaluator
        cdef size_t done = 0, n, size = x.shape[0]
        check(c.tt_evaluator_init(&evaluator, &self.truncated, FUNCTIONS[function], size))
        try:
            while done < size:
                n = min(size - done, POINTS_AT_ONCE)
                with nogil:
                    callers = c.tt_enter()
                    status = c.tt_evaluate(&evaluator, n, &x[done], &y[done])
                    c.tt_leave(callers)
                check(status)
                done += n
                PyErr_CheckSignals()
        finally:
            c.tt_evaluator_free(&evaluator)
