from libc.stdint cimport uint64_t
from numpy.random cimport bitgen_t

from tailtiles._c cimport tt_law, tt_tiling, tt_ziggurat


cdef class Law:
    cdef tt_law law


cdef class Sampler:
    cdef Law owner
    cdef readonly int fewest_words

    cdef uint64_t draw(self, bitgen_t *rng, size_t n, double *out) noexcept nogil


cdef class Tiles(Sampler):
    cdef tt_tiling tiling


cdef class Ziggurat(Sampler):
    cdef tt_ziggurat ziggurat
