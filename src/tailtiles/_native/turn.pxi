# Taking words from a bit generator, under its lock.
import threading

from cpython.pycapsule cimport PyCapsule_GetPointer, PyCapsule_IsValid


cdef bitgen_t *bitgen_of(bit_generator) except NULL:
    capsule = bit_generator.capsule
    cdef bitgen_t *bitgen = NULL
    if PyCapsule_IsValid(capsule, "BitGenerator"):
        bitgen = <bitgen_t *>PyCapsule_GetPointer(capsule, "BitGenerator")
    if bitgen == NULL or bitgen.next_uint64 == NULL:
        raise TypeError(
            f"rng must be a bit generator with compiled functions, got a "
            f"{type(bit_generator).__name__} with none: a Python subclass cannot supply them"
        )
    return bitgen


def check_bit_generator(bit_generator):
    """Raise unless it can give words."""
    bitgen_of(bit_generator)


cdef class Turn:
    """A call's turn at a bit generator.

    No Python code runs during a turn in the main thread, since a signal handler could run with it,
    and might need the lock.
    """

    cdef bitgen_t *bitgen
    cdef object lock
    cdef bint held, handles_signals

    def __cinit__(self, bit_generator, bint pauses):
        self.bitgen, self.lock = bitgen_of(bit_generator), bit_generator.lock
        self.handles_signals = pauses and threading.get_ident() == threading.main_thread().ident

    cdef int begin(self) except -1:
        if not self.held:
            self.lock.acquire()
            self.held = True
        return 0

    cdef int end(self) except -1:
        if self.held:
            self.held = False
            self.lock.release()
        return 0

    cdef int pause(self) except -1:
        """Let signal handlers run. Other threads have none, and keep their turn."""
        if self.handles_signals:
            self.end()
        return PyErr_CheckSignals()


cdef bint same_state(first, second) except -1:
    if isinstance(first, dict):
        for key in first:
            if not same_state(first[key], second[key]):
                return False
        return True
    return first.tobytes() == second.tobytes() if isinstance(first, np.ndarray) else first == second


def replace_state(bit_generator, expected, state):
    """Set the state if it is still the expected one, with no draw in between."""
    with bit_generator.lock:
        if same_state(bit_generator.state, expected):
            bit_generator.state = state
