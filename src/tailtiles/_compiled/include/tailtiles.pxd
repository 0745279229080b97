# Draws from a tailtiles.Sampler in Cython. tailtiles.h has the rules.
from numpy.random cimport bitgen_t


cdef extern from "tailtiles.h":
    const char *TAILTILES_CAPSULE_NAME
    enum: TAILTILES_SAMPLER_VERSION

    ctypedef struct tailtiles_sampler_t:
        int version
        void *state
        double (*draw)(void *state, bitgen_t *bitgen) noexcept nogil
        void (*fill)(void *state, bitgen_t *bitgen, size_t n, double *out) noexcept nogil
        double (*draw_between)(
            void *state, bitgen_t *bitgen, double low, double high
        ) noexcept nogil

    bint TAILTILES_TAKES_BOUNDS(const tailtiles_sampler_t *sampler) nogil
