from tailtiles cimport tailtiles_sampler_t
from tailtiles._native.c cimport tt_law, tt_staircase, tt_status, tt_tiling, tt_words, tt_ziggurat


cdef class Branches:
    cdef tt_law law


cdef class Tables:
    cdef Branches owner
    cdef tailtiles_sampler_t entry
    cdef tailtiles_sampler_t *offered  # what a capsule holds, or NULL for `entry`
    cdef readonly int fewest_words

    cdef tt_status draw(self, tt_words *words, size_t n, double *out) noexcept nogil
    cdef int draw_few(self, bit_generator, size_t n, double *out) except -1
    cpdef one(self, bit_generator)


cdef class Tiles(Tables):
    cdef tt_tiling tiling


cdef class Staircase:
    cdef tt_staircase staircase


cdef class Ziggurat(Tables):
    cdef tt_ziggurat ziggurat
