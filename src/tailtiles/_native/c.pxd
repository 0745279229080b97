# The parts of the C core that the bindings use.
from libc.stdint cimport uint16_t, uint32_t, uint64_t
from numpy.random cimport bitgen_t


cdef extern from "<stdbool.h>":
    ctypedef bint bool


cdef extern from "cpu/floating.h" nogil:
    ctypedef struct tt_floating:
        pass

    tt_floating tt_enter()
    void tt_leave(tt_floating)


cdef extern from "words/words.h" nogil:
    enum: TT_MT_LENGTH

    ctypedef enum tt_generator_kind:
        TT_PCG64, TT_PCG64DXSM, TT_SFC64, TT_PHILOX, TT_MT19937, TT_SHR3
    ctypedef struct tt_u128:
        uint64_t high, low
    ctypedef struct tt_pcg:
        tt_u128 state, increment
    ctypedef struct tt_philox:
        uint64_t counter[4]
        uint64_t key[2]
        uint64_t buffer[4]
        unsigned position
    ctypedef struct tt_mt19937:
        uint32_t key[TT_MT_LENGTH]
        unsigned position
    ctypedef struct tt_shr3:
        uint32_t *jsr
        bint ahead
    ctypedef union tt_generator_state:
        tt_pcg pcg
        uint64_t sfc64[4]
        tt_philox philox
        tt_mt19937 mt19937
        tt_shr3 shr3
    ctypedef struct tt_generator:
        tt_generator_kind kind
        tt_generator_state state
    ctypedef struct tt_words:
        pass

    void tt_words_through(tt_words *, bitgen_t *)
    void tt_words_in_bulk(tt_words *, tt_generator *, uint64_t expected)
    bint tt_words_confirm(tt_words *, bitgen_t *)
    void tt_words_promise(tt_words *, uint64_t n)
    uint64_t tt_words_taken(const tt_words *)
    uint64_t tt_word(tt_words *)


cdef extern from "kernels/kernels.h" nogil:
    enum: TT_BLOCK, TT_LANES, TT_TERMS
    double TT_LEAST_ALPHA, TT_MOST_POSITION, TT_BULK_TAU

    ctypedef enum tt_status:
        TT_OK, TT_NO_MEMORY, TT_INTERRUPTED
    ctypedef bool (*tt_poll)() noexcept
    ctypedef enum tt_parameterization:
        TT_STABLE_S1, TT_STABLE_S0, TT_MITTAG_LEFFLER
    ctypedef enum tt_form:
        TT_UNIT
    ctypedef struct tt_dd:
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
        tt_parameterization parameterization
        double beta
        tt_scaled scaled
        tt_dd tau, zero, centre
        double low, high
    ctypedef struct tt_polynomial:
        pass
    ctypedef struct tt_kernels:
        const char *name
        void map(tt_form, const tt_shape *, tt_scaled, size_t n,
                 const double *v, const double *w, double *y)
        void candidates(const void *tiling, size_t n, const uint64_t *words, double *x)
        void polynomials(size_t n, const tt_polynomial **p, const double *t, double *y)
        size_t compact(size_t n, const double *x, double *out)

    const tt_kernels *tt_simd
    void tt_choose_path(const char *limit)
    tt_status tt_law_init(
        tt_law *, tt_parameterization, double alpha, double beta, double loc, double scale
    )
    tt_dd tt_origin(const tt_law *, tt_form)
    void tt_open_ends(const tt_law *, double *low, double *high)
    double tt_uniform(uint64_t word)
    double tt_chebyshev_node(int i)
    void tt_interpolate(const double *values, tt_polynomial *)


cdef extern from "math/roots.h" nogil:
    ctypedef struct tt_root_search:
        double next
    ctypedef struct tt_crossing:
        pass

    bint tt_search_begin(
        tt_root_search *, double start, double stop, double target, const double *, const double *
    )
    bint tt_search_step(tt_root_search *, double value)
    tt_crossing tt_search_result(const tt_root_search *)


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
    double tt_alias_fraction(tt_alias, uint64_t word)
    void tt_tiling_fill(const tt_tiling *, tt_words *, size_t n, double *out)

    ctypedef struct tt_rectangle:
        pass
    ctypedef struct tt_rectangles:
        const tt_rectangle *rows
        size_t inner_count
        tt_alias alias

    tt_status tt_alias_init(tt_alias *, const double *weights, size_t stride, size_t count)
    void tt_alias_free(tt_alias *)
    void tt_rectangles_points(
        const tt_rectangles *, tt_words *, size_t n, double *u, double *v, bool *inner
    )


cdef extern from "tiles/elements.h" nogil:
    ctypedef struct tt_recent:
        pass
    ctypedef struct tt_elements:
        tt_recent recent
        tt_parameterization parameterization
        size_t count, intervals
        const double *alpha
        const double *beta
        const double *loc
        const double *scale
        const double *low
        const double *high
        const double *bounds

    size_t tt_elements_check(const tt_elements *)
    tt_status tt_elements_fill(tt_elements *, tt_words *, double *out)
    void tt_recent_free(tt_recent *)


cdef extern from "staircase/staircase.h" nogil:
    double TT_AREA_UNIT
    enum: TT_HEIGHTS, TT_OCTAVES

    ctypedef struct tt_step_row:
        double start, area, top, bend
    ctypedef struct tt_octave:
        uint16_t remainder
    ctypedef struct tt_steps:
        tt_octave *by_distance
        tt_step_row *rows
        uint16_t *squeeze
    ctypedef struct tt_staircase:
        tt_steps steps
        size_t count, guide_count
        bint is_empty
        tt_law standard
    ctypedef struct tt_argument:
        const double *values
        bool varies
    ctypedef struct tt_step_elements:
        const tt_staircase *staircase
        size_t count
        tt_argument loc, scale, low, high
        double least, most
        tt_elements unstepped
    ctypedef struct tt_stepped_law:
        tt_tiling tiling

    tt_status tt_staircase_init(tt_staircase *, tt_parameterization, double alpha, double beta)
    void tt_staircase_free(tt_staircase *)
    size_t tt_step_elements_check(tt_step_elements *)
    tt_status tt_step_elements_fill(tt_step_elements *, tt_words *, double *out)
    tt_status tt_stepped_law_place(tt_stepped_law *, const tt_staircase *, double loc, double scale)
    tt_status tt_stepped_law_truncate(tt_stepped_law *, double low, double high)
    tt_status tt_stepped_law_fill(
        const tt_stepped_law *, double low, double high, tt_words *, size_t n, double *out
    )


cdef extern from "density/functions.h" nogil:
    ctypedef enum tt_function:
        TT_PDF, TT_LOGPDF, TT_CDF, TT_LOGCDF, TT_SF, TT_LOGSF, TT_PPF, TT_ISF
        TT_ILOGCDF, TT_ILOGSF
    ctypedef struct tt_truncated:
        double log_mass
    ctypedef struct tt_evaluator:
        tt_truncated truncated

    tt_status tt_truncated_init(tt_truncated *, const tt_law *, const double *, size_t, tt_poll)
    void tt_truncated_free(tt_truncated *)
    void tt_evaluator_init(tt_evaluator *, const tt_truncated *)
    void tt_evaluator_free(tt_evaluator *)
    tt_status tt_evaluator_prepare(tt_evaluator *, tt_function, size_t points)
    tt_status tt_evaluator_status(const tt_evaluator *)
    size_t tt_evaluator_trim(tt_evaluator *, size_t most_bytes)
    tt_status tt_evaluate(tt_evaluator *, tt_function, size_t n, const double *x, double *y)
    tt_status tt_evaluate_between(
        tt_evaluator *, bint logarithm, size_t n, const double *x, const double *y, double *p
    )
    double tt_log_density_on_ray(const tt_truncated *, tt_dd, double direction, double log_d)
    tt_dd tt_mode(const tt_law *)


cdef extern from "ziggurat/ziggurat.h" nogil:
    ctypedef struct tt_strip:
        double start, step
    ctypedef struct tt_boxes:
        int bits
        size_t count
        tt_strip *strips
    ctypedef struct tt_cap:
        double base, squeeze, log_top
    ctypedef struct tt_ziggurat:
        tt_boxes boxes
        size_t strip_count, gap_count
        double box_area
        tt_cap *caps
        double *gaps
        tt_alias spare
        tt_tiling tiling
    ctypedef struct tt_spare:
        pass

    tt_status tt_ziggurat_init(tt_ziggurat *, const tt_law *, const double *, size_t, tt_poll)
    void tt_ziggurat_free(tt_ziggurat *)
    void tt_ziggurat_fill(tt_ziggurat *, tt_words *, size_t n, double *out)
    size_t tt_boxes_and_spares(
        const tt_boxes *, tt_alias, size_t slack, tt_words *, size_t n, double *out, tt_spare *
    )


cdef extern from "entry/entry.h" nogil:
    double tt_entry_tiles_draw(void *, bitgen_t *)
    void tt_entry_tiles_fill(void *, bitgen_t *, size_t n, double *out)
    double tt_entry_ziggurat_draw(void *, bitgen_t *)
    void tt_entry_ziggurat_fill(void *, bitgen_t *, size_t n, double *out)
    void tt_entry_staircase_fill(void *, bitgen_t *, size_t n, double *out)
    double tt_entry_tiles_between(void *, bitgen_t *, double low, double high)
    double tt_entry_ziggurat_between(void *, bitgen_t *, double low, double high)
    double tt_entry_staircase_between(void *, bitgen_t *, double low, double high)
    double tt_entry_after_spare(void *, bitgen_t *)
