# cython: language_level=3, boundscheck=False, wraparound=False, freethreading_compatible=True
"""Draws inside Cython loops. Build it with numpy.get_include() and tailtiles.get_include()."""
from cpython.pycapsule cimport PyCapsule_GetPointer
from numpy.random cimport bitgen_t

from tailtiles cimport (
    TAILTILES_CAPSULE_NAME, TAILTILES_SAMPLER_VERSION, TAILTILES_TAKES_BOUNDS, tailtiles_sampler_t,
)


cdef const tailtiles_sampler_t *struct_of(sampler) except NULL:
    cdef const tailtiles_sampler_t *found = <const tailtiles_sampler_t *>PyCapsule_GetPointer(
        sampler.capsule, TAILTILES_CAPSULE_NAME
    )
    if found.version != TAILTILES_SAMPLER_VERSION:
        raise ImportError("this module was built for another version of tailtiles")
    return found


cdef const tailtiles_sampler_t *staircase_of(sampler) except NULL:
    cdef const tailtiles_sampler_t *found = struct_of(sampler)
    if not TAILTILES_TAKES_BOUNDS(found):
        raise ValueError("only law.sampler('staircase') takes bounds")
    return found


cdef bitgen_t *bitgen_of(rng) except NULL:
    return <bitgen_t *>PyCapsule_GetPointer(rng.bit_generator.capsule, "BitGenerator")


def position(sampler, rng, size_t steps):
    """The sum of so many draws."""
    cdef const tailtiles_sampler_t *jumps = struct_of(sampler)
    cdef bitgen_t *bitgen = bitgen_of(rng)
    cdef double x = 0
    with rng.bit_generator.lock, nogil:
        for _ in range(steps):
            x += jumps.draw(jumps.state, bitgen)
    return x


def within(sampler, rng, const double[::1] low, double width):
    """The sum of one draw from each interval of that width. It is NaN if any bounds are bad."""
    cdef const tailtiles_sampler_t *jumps = staircase_of(sampler)
    cdef bitgen_t *bitgen = bitgen_of(rng)
    cdef double x = 0
    cdef Py_ssize_t i
    with rng.bit_generator.lock, nogil:
        for i in range(low.shape[0]):
            x += jumps.draw_between(jumps.state, bitgen, low[i], low[i] + width)
    return x


def confined(sampler, rng, size_t steps):
    """The sum of so many draws, each conditioned on keeping it between -1 and 1."""
    cdef const tailtiles_sampler_t *jumps = staircase_of(sampler)
    cdef bitgen_t *bitgen = bitgen_of(rng)
    cdef double x = 0
    with rng.bit_generator.lock, nogil:
        for _ in range(steps):
            x += jumps.draw_between(jumps.state, bitgen, -1 - x, 1 - x)
    return x
