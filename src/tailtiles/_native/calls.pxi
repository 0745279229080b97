# What surrounds a call into the core: its status, Ctrl-C, and the floating-point flags.


cdef extern from "<fenv.h>":
    ctypedef int fexcept_t
    int FE_ALL_EXCEPT
    int fegetexceptflag(fexcept_t *, int)
    int fesetexceptflag(const fexcept_t *, int)


cdef extern from "Python.h":
    int run_signal_handlers "PyErr_CheckSignals"()  # leaves their exception set


cdef c.bool interrupted() noexcept with gil:
    return run_signal_handlers() < 0


cdef int check(c.tt_status status, str unresolved="") except -1:
    if status == c.TT_INTERRUPTED:
        return -1  # with the signal handler's exception
    if status == c.TT_NO_MEMORY:
        raise MemoryError("no memory for the law's tables")
    if status != c.TT_OK:
        raise ValueError(unresolved or "the region cannot be resolved in double precision")
    return 0


cdef class Floating:
    """A context for Python code: the default floating-point mode, and the caller's flags after."""

    cdef c.tt_floating callers
    cdef fexcept_t flags  # long doubles have their own

    def __enter__(self):
        fegetexceptflag(&self.flags, FE_ALL_EXCEPT)
        self.callers = c.tt_enter()

    def __exit__(self, *error):
        fesetexceptflag(&self.flags, FE_ALL_EXCEPT)
        c.tt_leave(self.callers)
