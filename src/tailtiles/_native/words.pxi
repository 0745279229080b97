# Taking words from a bit generator, under its lock.
import threading

from cpython.pycapsule cimport PyCapsule_GetPointer, PyCapsule_IsValid

from tailtiles._shr3 import SHR3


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
    """Raise unless the bit generator has compiled functions that give words."""
    bitgen_of(bit_generator)


# The classes that can be stepped in bulk, and the words from which that repays handling the state.
STEPPED = {
    np.random.PCG64: (c.TT_PCG64, 4096),
    np.random.PCG64DXSM: (c.TT_PCG64DXSM, 4096),
    np.random.SFC64: (c.TT_SFC64, 4096),
    np.random.Philox: (c.TT_PHILOX, 4096),
    np.random.MT19937: (c.TT_MT19937, 16384),
    SHR3: (c.TT_SHR3, 1024),
}
cdef dict matches = {}  # whether each class has given the pointer's words in this process
# The runs of words in `gives_the_pointers_words`. They end at different places in the lanes, the
# buffers and a twist.
TRIAL_LENGTHS = 1, 2, 1500, 313, 6


cdef class WordSource:
    """One call's source of words, which holds a bit generator's lock from `begin` to `end`.

    No Python code runs under the lock in the main thread, since a signal handler could run with it,
    and might need the lock or the state.
    """

    cdef object bit_generator, lock
    cdef bitgen_t *bitgen
    cdef bint held, handles_signals
    cdef uint64_t taken
    cdef c.tt_words words
    cdef uint64_t bulk_from  # the fewest words that are made in bulk, or 0 for never
    cdef dict state  # the generator's state while the words come from the copy, or else None
    cdef c.tt_generator copy

    def __cinit__(self, bit_generator):
        self.bit_generator, self.lock = bit_generator, bit_generator.lock
        self.bitgen = bitgen_of(bit_generator)

    cdef int begin(self, uint64_t fewest) except -1:
        """Hold the generator, if that is not so already, for at least so many words."""
        if self.held:
            return 0
        cdef bint bulk = 0 < self.bulk_from <= fewest
        # NumPy makes a PCG's state by a long multiplication, in which signal handlers run.
        cdef bint early = self.copy.kind in (c.TT_PCG64, c.TT_PCG64DXSM)
        state = self.bit_generator.state if bulk and early else None
        c.tt_words_through(&self.words, self.bitgen)
        self.lock.acquire()
        self.held = True
        if bulk and not early:
            state = self.bit_generator.state
        if bulk and read_state(&self.copy, state):
            c.tt_words_in_bulk(&self.words, &self.copy, fewest)
            if not early or self.is_current(state):
                self.state = state
        return 0

    cdef bint is_current(self, dict state) except -1:
        """Whether nothing was drawn between reading the state and taking the lock."""
        if not c.tt_words_confirm(&self.words, self.bitgen):
            return False
        # Another thread may have taken the buffered half word, which needs no step of the state.
        # Asking for a half word shows that, and is undone when the new state is set.
        if state["has_uint32"] and self.bitgen.next_uint32(self.bitgen.state) != state["uinteger"]:
            state["has_uint32"] = 0
        return True

    cdef int end(self) except -1:
        if not self.held:
            return 0
        state, self.state, self.held = self.state, None, False
        self.taken += c.tt_words_taken(&self.words)
        try:
            if state is not None:
                update_state(state, &self.copy)
                try:
                    self.bit_generator.state = state
                except BaseException:  # should a handler raise in there after all, lose no words
                    self.bit_generator.state = state
                    raise
        finally:
            self.lock.release()
        return 0

    cdef int pause(self) except -1:
        """Let signal handlers run. Other threads have none, and keep the lock."""
        if self.handles_signals:
            self.end()
        return PyErr_CheckSignals()


cdef bint gives_the_pointers_words(kind) except -1:
    """Try a class on two scratch generators, in case NumPy has changed its stream or its state."""
    ours, theirs = kind(1), kind(1)
    cdef WordSource source = WordSource(ours)
    cdef bitgen_t *plain = bitgen_of(theirs)
    source.copy.kind, source.bulk_from = STEPPED[kind][0], 1
    for length in TRIAL_LENGTHS:
        source.begin(length)
        in_bulk = source.state is not None
        c.tt_words_promise(&source.words, length)
        words = [c.tt_word(&source.words) for _ in range(length)]
        source.end()
        if not in_bulk or words != [plain.next_uint64(plain.state) for _ in range(length)]:
            return False
        if not same_state(theirs.state, ours.state):
            return False
        if source.bitgen.next_uint32(source.bitgen.state) != plain.next_uint32(plain.state):
            return False
    return True


def steps_in_bulk(kind):
    """Whether long calls step this very class in bulk."""
    if kind in STEPPED and kind not in matches:
        try:
            matches[kind] = gives_the_pointers_words(kind)
        except (AttributeError, LookupError, OverflowError, TypeError, ValueError):
            matches[kind] = False
    return matches.get(kind, False)


cdef WordSource source_of(bit_generator, bint pauses):
    cdef WordSource source = WordSource(bit_generator)
    if steps_in_bulk(type(bit_generator)):
        source.copy.kind, source.bulk_from = STEPPED[type(bit_generator)]
    source.handles_signals = pauses and threading.get_ident() == threading.main_thread().ident
    return source
