# cython: language_level=3, freethreading_compatible=True
"""Draws inside a Cython loop. Build it with numpy.get_include() and tailtiles.get_include()."""
from cpython.pycapsule cimport PyCapsule_GetPointer
from numpy.random cimport bitgen_t

from tailtiles cimport TAILTILES_CAPSULE_NAME, TAILTILES_SAMPLER_VERSION, tailtiles_sampler_t


def position(sampler, rng, size_t steps):
    """The sum of so many draws."""
    cdef const tailtiles_sampler_t *jumps = <const tailtiles_sampler_t *>PyCapsule_GetPointer(
        sampler.capsule, TAILTILES_CAPSULE_NAME
    )
    if jumps.version != TAILTILES_SAMPLER_VERSION:
        raise ImportError("this module was built for another version of tailtiles")
    bit_generator = rng.bit_generator
    cdef bitgen_t *bitgen = <bitgen_t *>PyCapsule_GetPointer(bit_generator.capsule, "BitGenerator")
    cdef double x = 0
    with bit_generator.lock, nogil:
        for _ in range(steps):
            x += jumps.draw(jumps.state, bitgen)
    return x
