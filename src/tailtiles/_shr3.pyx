# cython: language_level=3, freethreading_compatible=True
"""The SHR3 bit generator."""
import copy
import operator
import threading

from libc.stdint cimport uint32_t
from numpy.random cimport BitGenerator, bitgen_t


cdef extern from "shr3/shr3.h":
    void tt_shr3_attach(bitgen_t *bitgen, uint32_t *jsr)
    uint32_t tt_shr3_advance(uint32_t jsr, uint32_t steps)


PERIOD = 2**32 - 1
# Next to the period over the golden ratio, and prime to it: successive jumps spread evenly.
JUMP = 2654435768
REENTRANT = type(threading.RLock())


cdef state_lock(lock):
    """NumPy's own code sets a state with the lock held, so only a re-entrant one may be taken.

    A new lock stands in for any other: it runs no Python code, and so no signal handler.
    """
    return lock if isinstance(lock, REENTRANT) else threading.Lock()


cdef integer(str name, value):
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, got {value!r}") from None


cdef class SHR3(BitGenerator):
    """SHR3(seed=None)

    Marsaglia and Tsang's 32-bit xorshift generator of 2000.

    It is here to reproduce old work, and to test a pipeline's sensitivity to its generator.
    Use `numpy.random.PCG64` for production: SHR3's period of 2**32 - 1 outputs is used up by
    about 1e9 tiled draws, its output is not one-to-one, and spawned children are stretches of
    the same cycle, which can overlap.

    Parameters
    ----------
    seed : None, int, array_like of ints or SeedSequence, optional
        Goes through `numpy.random.SeedSequence`. To continue a C program's stream, set `state`.

    Examples
    --------
    >>> bits = tt.SHR3(42)
    >>> bits.state = {"bit_generator": "SHR3", "state": {"jsr": 123456789}}
    >>> bits.random_raw(2).tolist()
    [2838424670, 658813981]
    >>> rng = np.random.Generator(bits)
    """

    cdef uint32_t jsr

    def __cinit__(self):
        self.jsr = 1
        tt_shr3_attach(&self._bitgen, &self.jsr)

    def __init__(self, seed=None):
        BitGenerator.__init__(self, seed)
        tt_shr3_attach(&self._bitgen, &self.jsr)  # the base class has cleared the state's address
        high, low = self._seed_seq.generate_state(2).tolist()
        self.jsr = 1 + (high << 32 | low) % PERIOD

    @property
    def state(self):
        """``{"bit_generator": "SHR3", "state": {"jsr": int}}``, with 0 < jsr < 2**32."""
        with state_lock(self.lock):
            return {"bit_generator": "SHR3", "state": {"jsr": self.jsr}}

    @state.setter
    def state(self, value):
        if not isinstance(value, dict):
            raise TypeError(f"state must be a dict, got {value!r}")
        if value.get("bit_generator") != "SHR3":
            raise ValueError(f"state must be for 'SHR3', got {value.get('bit_generator')!r}")
        inner = value.get("state")
        if not isinstance(inner, dict) or "jsr" not in inner:
            raise ValueError(f"state['state'] must be a dict with the key 'jsr', got {inner!r}")
        jsr = integer("jsr", inner["jsr"])
        if not 0 < jsr <= PERIOD:
            raise ValueError(f"jsr must be in [1, 2**32 - 1], got {jsr}")
        with state_lock(self.lock):
            self.jsr = jsr

    def advance(self, delta):
        """Move as if `delta` 32-bit outputs had been drawn, in logarithmic time.

        A double or a 64-bit word is two outputs.

        Parameters
        ----------
        delta : int
            Of any size. A negative one moves back.

        Returns
        -------
        SHR3
            This generator.

        Examples
        --------
        >>> bits = tt.SHR3(1)
        >>> bits.random_raw() == bits.advance(-1).random_raw()
        True
        """
        cdef uint32_t steps = integer("delta", delta) % PERIOD
        with self.lock:
            self.jsr = tt_shr3_advance(self.jsr, steps)
        return self

    def jumped(self, jumps=1):
        """A new generator, ``jumps * 2654435768`` outputs further round the cycle.

        Parameters
        ----------
        jumps : int, optional

        Returns
        -------
        SHR3
            With a copy of this one's seed sequence.

        Examples
        --------
        >>> tt.SHR3(1).jumped().state == tt.SHR3(1).advance(2654435768).state
        True
        """
        other = type(self)(copy.deepcopy(self._seed_seq))
        other.state = self.state
        return other.advance(integer("jumps", jumps) * JUMP)
