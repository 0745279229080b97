# The parts of the C core that the bindings use.
from libc.stdint cimport uint32_t, uint64_t
from numpy.random cimport bitgen_t


cdef extern from "<stdbool.h>":
    ctypedef bint bool


cdef extern from "cpu/floating.h" nogil:
    ctypedef struct tt_floating:
        pass

    tt_floating tt_enter()
    void tt_leave(tt_floating)


cdef extern from "kernels/kernels.h" nogil:
    enum: TT_BLOCK, TT_LANES
    double TT_MIN_ALPHA, TT_MAX_POSITION

    ctypedef enum tt_status:
        TT_OK, TT_NO_MEMORY, TT_INTERRUPTED
    ctypedef bool (*tt_poll)() noexcept
    ctypedef enum tt_family:
        TT_STABLE_S1, TT_STABLE_S0, TT_MITTAG_LEFFLER
    ctypedef enum tt_form:
        TT_UNIT
    ctypedef struct tt_pair:
        double hi, lo
    ctypedef struct tt_scaled:
        double mantissa, exponent
    ctypedef struct tt_shape:
        double length
    ctypedef struct tt_branch:
        tt_shape shape
        tt_form form
        double sign, tail
    ctypedef struct tt_law:
        tt_branch branch[2]
        int branches
        double beta
        tt_scaled scaled
        tt_pair zero
        double low, high
    ctypedef struct tt_candidates:
        uint64_t threshold[TT_BLOCK]
    ctypedef struct tt_kernels:
        const char *name
        void map(tt_form, const tt_shape *, tt_scaled, size_t n,
                 const double *v, const double *w, double *y)
        void candidates(const void *tiling, size_t n, tt_candidates *, double *x)

    const tt_kernels *tt_simd
    void tt_choose_path(bint baseline)
    tt_status tt_law_init(tt_law *, tt_family, double alpha, double beta, double loc, double scale)
    tt_pair tt_origin(const tt_law *, tt_form)
    void tt_open_ends(const tt_law *, double *low, double *high)
    double tt_uniform(uint64_t word)


cdef extern from "tiles/tiling.h" nogil:
    ctypedef struct tt_slot:
        uint64_t threshold
        uint32_t item[2]
    ctypedef struct tt_alias:
        int bits
        tt_slot *slots
    ctypedef struct tt_piece:
        int kind
    ctypedef struct tt_tile:
        double start, width, w, q, area
        int tag
    ctypedef struct tt_tiling:
        size_t count
        bint whole
        tt_tile *tiles
        tt_piece *pieces
        tt_alias alias
        double rejection, log_area

    tt_status tt_tiling_init(tt_tiling *, const tt_law *, const double *, size_t, double, tt_poll)
    void tt_tiling_free(tt_tiling *)
    void tt_tile_inner(const tt_tiling *, const tt_tile *, double *least, double *most)
    int tt_tag_piece(int tag)
    int tt_tag_branch(int tag)
    uint32_t tt_alias_item(tt_alias, uint64_t word)
    void tt_pick(const tt_tile *, tt_alias, tt_candidates *, size_t i, uint64_t, uint64_t)
    double tt_alias_fraction(int bits, uint64_t threshold, uint64_t word)
    uint64_t tt_tiling_fill(const tt_tiling *, bitgen_t *, size_t n, double *out)


cdef extern from "tiles/elements.h" nogil:
    ctypedef struct tt_elements:
        tt_family family
        size_t count, intervals
        const double *alpha
        const double *beta
        const double *loc
        const double *scale
        const double *low
        const double *high
        const double *bounds

    size_t tt_elements_check(const tt_elements *)
    tt_status tt_elements_fill(const tt_elements *, bitgen_t *, double *out, uint64_t *words)


cdef extern from "density/functions.h" nogil:
    ctypedef enum tt_function:
        TT_PDF, TT_LOGPDF, TT_CDF, TT_LOGCDF, TT_SF, TT_LOGSF, TT_PPF, TT_ISF
        TT_ILOGCDF, TT_ILOGSF
    ctypedef struct tt_truncated:
        double log_mass
    ctypedef struct tt_evaluator:
        pass

    tt_status tt_truncated_init(tt_truncated *, const tt_law *, const double *, size_t, tt_poll)
    void tt_truncated_free(tt_truncated *)
    tt_status tt_evaluator_init(tt_evaluator *, const tt_truncated *, tt_function, size_t points)
    void tt_evaluator_free(tt_evaluator *)
    tt_status tt_evaluate(tt_evaluator *, size_t n, const double *x, double *y)


cdef extern from "ziggurat/ziggurat.h" nogil:
    ctypedef struct tt_strip:
        double start, step
    ctypedef struct tt_cap:
        double base, sure, log_top
    ctypedef struct tt_ziggurat:
        int bits
        size_t box_count, strip_count, gap_count
        double box_area
        tt_strip *strips
        tt_cap *caps
        double *gaps
        tt_alias spare
        tt_tiling tiling

    tt_status tt_ziggurat_init(tt_ziggurat *, const tt_law *, const double *, size_t, tt_poll)
    void tt_ziggurat_free(tt_ziggurat *)
    uint64_t tt_ziggurat_fill(tt_ziggurat *, bitgen_t *, size_t n, double *out)
