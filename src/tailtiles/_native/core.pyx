# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False
# cython: freethreading_compatible=True
"""Thin bindings to the C core. Arguments have been checked by the time they arrive here."""
import os

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport uint64_t
from numpy.random cimport bitgen_t

cimport tailtiles._native.c as c

# Work between two looks for Ctrl-C: some tens of milliseconds.
cdef size_t DRAWS_AT_ONCE = 1 << 20, POINTS_AT_ONCE = 1 << 11

MIN_ALPHA = c.TT_MIN_ALPHA
FAMILIES = {"S1": c.TT_STABLE_S1, "S0": c.TT_STABLE_S0, "Mittag-Leffler": c.TT_MITTAG_LEFFLER}
FUNCTIONS = {
    "pdf": c.TT_PDF, "logpdf": c.TT_LOGPDF, "cdf": c.TT_CDF, "logcdf": c.TT_LOGCDF,
    "sf": c.TT_SF, "logsf": c.TT_LOGSF, "ppf": c.TT_PPF, "isf": c.TT_ISF,
}
TILE = np.dtype(
    [(name, float) for name in
     ("start", "width", "w", "q", "area", "inner_least", "inner_most", "kind", "branch")]
)

_wanted = os.environ.get("TAILTILES_SIMD", "")
if _wanted.lower() not in ("", "baseline", "avx2"):
    raise ValueError(f"TAILTILES_SIMD must be 'baseline', 'avx2' or unset, got {_wanted!r}")
c.tt_choose_kernels(_wanted.lower() == "baseline")


def simd_path():
    """The build of the kernels in use: ``"avx2"`` or ``"baseline"``.

    It is chosen at import, and ``TAILTILES_SIMD=baseline`` in the environment forces the
    latter. Both give the same bits.

    Examples
    --------
    >>> tt.simd_path() in ("avx2", "baseline")
    True
    """
    return c.tt_simd.name.decode()


cdef int check(c.tt_status status, str unresolved="") except -1:
    if status == c.TT_NO_MEMORY:
        raise MemoryError("no memory for the law's tables")
    if status != c.TT_OK:
        raise ValueError(unresolved or "the region cannot be resolved in double precision")
    return 0


cdef bitgen_t *words_of(bit_generator) except NULL:
    return <bitgen_t *>PyCapsule_GetPointer(bit_generator.capsule, "BitGenerator")


cdef class Branches:
    """A law's branches."""

    def __cinit__(self, str family, double alpha, double beta, double loc, double scale):
        if c.tt_law_init(&self.law, FAMILIES[family], alpha, beta, loc, scale):
            raise ValueError(
                f"loc={loc!r} and scale={scale!r} put the law too near the largest double: its "
                f"location must be within {c.TT_MAX_POSITION:g} of 0, in both S0 and S1"
            )

    @property
    def support(self):
        return self.law.low, self.law.high

    @property
    def zero(self):
        return self.law.zero.hi

    def is_heavy(self, int side):
        """Whether the tail towards side * inf is a power law."""
        if self.law.branch[0].form == c.TT_UNIT:
            return side * self.law.beta > -1
        branch = &self.law.branch[0 if side < 0 else self.law.branches - 1]
        return branch.sign == side and branch.tail > 0

    @property
    def extents(self):
        """Each one's length, and whether its end b = 0 is at V = 1 in the unit square."""
        return [
            (self.law.branch[k].shape.length, self.law.branch[k].sign > 0)
            for k in range(self.law.branches)
        ]

    def map(self, int index, const double[::1] v, const double[::1] w):
        """The draws at these positions on a branch."""
        cdef const c.tt_branch *branch = &self.law.branch[index]
        cdef c.tt_pair origin = c.tt_origin(&self.law, branch.form)
        cdef double[::1] x = np.empty(v.shape[0])
        cdef double[c.TT_LANES] lane_v, lane_w, y
        for i in range(v.shape[0]):
            for k in range(c.TT_LANES):
                lane_v[k], lane_w[k] = v[i], w[i]
            c.tt_simd.map(
                branch.form, &branch.shape, self.law.scaled, c.TT_LANES, lane_v, lane_w, y
            )
            x[i] = origin.hi + (origin.lo + branch.sign * y[0])
        return x.base


cdef class Tables:
    """Tables that threads may draw from at once."""

    cdef uint64_t draw(self, bitgen_t *rng, size_t n, double *out) noexcept nogil:
        return 0

    def one(self, bit_generator):
        cdef bitgen_t *rng = words_of(bit_generator)
        cdef double x
        with bit_generator.lock:
            self.draw(rng, 1, &x)
        return x

    def fill(self, bit_generator, double[::1] out):
        """Returns the number of words taken."""
        cdef bitgen_t *rng = words_of(bit_generator)
        cdef size_t done = 0, n, size = out.shape[0]
        cdef uint64_t words = 0
        with bit_generator.lock:
            while done < size:
                n = min(size - done, DRAWS_AT_ONCE)
                with nogil:
                    words += self.draw(rng, n, &out[done])
                done += n
                PyErr_CheckSignals()
        return words


cdef class Tiles(Tables):
    def __cinit__(self, Branches branches, const double[:, ::1] bounds, double rejection):
        self.owner, self.fewest_words = branches, 2
        with nogil:
            status = c.tt_tiling_init(
                &self.tiling, &branches.law, &bounds[0, 0], bounds.shape[0], rejection
            )
        check(
            status,
            f"rejection={rejection!r} needs more tiles than the limit of 2**24, or finer ones "
            "than double precision resolves: ask for a larger one, or use fewer intervals",
        )

    def __dealloc__(self):
        c.tt_tiling_free(&self.tiling)

    cdef uint64_t draw(self, bitgen_t *rng, size_t n, double *out) noexcept nogil:
        return c.tt_tiling_fill(&self.tiling, rng, n, out)

    def __len__(self):
        return self.tiling.count

    @property
    def rejection(self):
        return self.tiling.rejection

    def table(self):
        """A record for each tile."""
        table = np.empty(self.tiling.count, TILE)
        cdef double[:, ::1] rows = table.view(float).reshape(len(table), -1)
        for i in range(self.tiling.count):
            tile = &self.tiling.tiles[i]
            piece = &self.tiling.pieces[c.tt_tag_piece(tile.tag)]
            rows[i, 0], rows[i, 1], rows[i, 2] = tile.start, tile.width, tile.w
            rows[i, 3], rows[i, 4] = tile.q, tile.area
            c.tt_tile_inner(&self.tiling, tile, &rows[i, 5], &rows[i, 6])
            rows[i, 7], rows[i, 8] = piece.kind, c.tt_tag_branch(tile.tag)
        return table

    def candidates(self, const uint64_t[:, ::1] words):
        """For each pair of words: the tile, the fractions across and up it, and the draw or NaN."""
        cdef double[:, ::1] rows = np.empty((words.shape[0], 4))
        cdef c.tt_candidates picked
        cdef double[c.TT_BLOCK] x
        cdef c.tt_tiling tiling = self.tiling
        tiling.whole = False  # so that the words go through the table
        for i in range(words.shape[0]):
            c.tt_pick(tiling.tiles, tiling.alias, &picked, 0, words[i, 0], words[i, 1])
            c.tt_simd.candidates(&tiling, 1, &picked, x)
            rows[i, 0] = c.tt_alias_item(tiling.alias, words[i, 0])
            rows[i, 1] = c.tt_alias_fraction(tiling.alias.bits, picked.threshold[0], words[i, 0])
            rows[i, 2], rows[i, 3] = c.tt_uniform(words[i, 1]), x[0]
        return rows.base.T


cdef class Ziggurat(Tables):
    def __cinit__(self, Branches branches, const double[:, ::1] bounds):
        self.owner, self.fewest_words = branches, 1
        with nogil:
            status = c.tt_ziggurat_init(&self.ziggurat, &branches.law, &bounds[0, 0], bounds.shape[0])
        check(status)

    def __dealloc__(self):
        c.tt_ziggurat_free(&self.ziggurat)

    cdef uint64_t draw(self, bitgen_t *rng, size_t n, double *out) noexcept nogil:
        return c.tt_ziggurat_fill(&self.ziggurat, rng, n, out)


cdef class Distribution:
    """The distribution functions of a law on a region."""

    cdef Branches owner
    cdef c.tt_truncated truncated

    def __cinit__(self, Branches branches, const double[:, ::1] bounds):
        self.owner = branches
        with nogil:
            status = c.tt_truncated_init(&self.truncated, &branches.law, &bounds[0, 0], bounds.shape[0])
        check(
            status,
            "the region lies so far in a light tail that the logarithm of its probability "
            "overflows a double: it can be sampled, but has no distribution functions",
        )

    def __dealloc__(self):
        c.tt_truncated_free(&self.truncated)

    @property
    def log_mass(self):
        return self.truncated.log_mass

    def evaluate(self, str function, const double[::1] x, double[::1] y):
        cdef c.tt_evaluator evaluator
        cdef size_t done = 0, n, size = x.shape[0]
        check(c.tt_evaluator_init(&evaluator, &self.truncated, FUNCTIONS[function], size))
        try:
            while done < size:
                n = min(size - done, POINTS_AT_ONCE)
                with nogil:
                    status = c.tt_evaluate(&evaluator, n, &x[done], &y[done])
                check(status)
                done += n
                PyErr_CheckSignals()
        finally:
            c.tt_evaluator_free(&evaluator)


cdef class Elements:
    """A chunk of laws and bounds. The columns are alpha, beta, loc, scale, low and high."""

    cdef c.tt_elements elements
    cdef object arrays

    def __cinit__(self, str family, columns, const double[:, ::1] bounds):
        cdef const double[::1] alpha, beta, loc, scale, low, high
        alpha, beta, loc, scale, low, high = columns
        self.arrays = columns, bounds
        self.elements = c.tt_elements(
            family=FAMILIES[family], count=alpha.shape[0], alpha=&alpha[0], beta=&beta[0],
            loc=&loc[0], scale=&scale[0], low=&low[0], high=&high[0],
            bounds=NULL, intervals=0,
        )
        if bounds is not None:
            self.elements.bounds, self.elements.intervals = &bounds[0, 0], bounds.shape[0]

    def first_bad(self):
        """The index of the first that cannot be drawn from, or None."""
        with nogil:
            index = c.tt_elements_check(&self.elements)
        return None if index == self.elements.count else index

    def fill(self, bit_generator, double[::1] out):
        """Returns the number of words taken. The caller holds the lock."""
        cdef bitgen_t *rng = words_of(bit_generator)
        cdef uint64_t words = 0
        with nogil:
            status = c.tt_elements_fill(&self.elements, rng, &out[0], &words)
        check(status)
        return words
