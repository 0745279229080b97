from libc.stdint cimport uint64_t
from numpy.random cimport bitgen_t

from tailtiles._native.c cimport tt_law, tt_tiling, tt_ziggurat


cdef class Branches:
    cdef tt_law law


cdef class Tables:
    cdef Branches owner
    cdef readonly int fewest_words

    cdef uint64_t draw(self, bitgen_t *rng, size_t n, double *out) noexcept nogil
    cdef uint64_t take_turn(self, bit_generator, size_t size, double *out) except? 0


cdef class Tiles(Tables):
    cdef tt_tiling tiling


cdef class Ziggurat(Tables):
    cdef tt_ziggurat ziggurat
