# The tiles and the Ziggurat: building them, and drawing from them.

cimport numpy as cnp
from cpython.pycapsule cimport PyCapsule_Destructor, PyCapsule_New, PyCapsule_SetContext
from cpython.ref cimport Py_INCREF, Py_XDECREF, PyObject

from tailtiles cimport TAILTILES_CAPSULE_NAME, TAILTILES_SAMPLER_VERSION, tailtiles_sampler_t

cnp.import_array()
cdef object Generator = np.random.Generator

# Up to this many draws keep the GIL and call through the pointer, as a WordSource would cost more
# than it saves.
cdef object FEW_DRAWS = 256
# Work between two looks for Ctrl-C: some milliseconds.
cdef size_t DRAWS_AT_ONCE = 1 << 20

TILE = np.dtype(
    [(name, float) for name in
     ("start", "width", "w", "q", "area", "inner_least", "inner_most", "kind", "branch")]
)


cdef extern from "Python.h":
    PyObject *tables_of "PyCapsule_GetContext"(PyObject *capsule)


cdef void release_tables(PyObject *capsule) noexcept:
    Py_XDECREF(tables_of(capsule))


cdef class Tables:
    """Tables that threads may draw from at once."""

    cdef c.tt_status draw(self, c.tt_words *words, size_t n, double *out) noexcept nogil:
        return c.TT_OK

    def addresses(self):
        """What Numba needs, as integers. Only a Ziggurat has boxes."""
        return {
            "state": <size_t>self.entry.state,
            "draw": <size_t>self.entry.draw,
            "fill": <size_t>self.entry.fill,
            "draw_between": <size_t>self.entry.draw_between,
            "after_spare": <size_t>c.tt_entry_after_spare,
            "strips": 0, "box_count": 0, "bits": 0,
        }

    def capsule(self):
        """A new capsule for tailtiles.h, which keeps these tables alive."""
        capsule = PyCapsule_New(
            self.offered if self.offered else &self.entry,
            TAILTILES_CAPSULE_NAME,
            <PyCapsule_Destructor>release_tables
        )
        PyCapsule_SetContext(capsule, <void *>self)
        Py_INCREF(self)
        return capsule

    cdef int draw_few(self, bit_generator, size_t n, double *out) except -1:
        cdef bitgen_t *bitgen = bitgen_of(bit_generator)
        lock = bit_generator.lock
        lock.acquire()
        self.entry.fill(self.entry.state, bitgen, n, out)
        lock.release()
        return check(c.TT_NO_MEMORY) if n and out[0] != out[0] else 0

    cpdef one(self, bit_generator):
        cdef double x
        self.draw_few(bit_generator, 1, &x)
        return x

    def few(self, size, rng):
        """A few draws from a Generator, with nothing to check. Any other call gives None."""
        if type(rng) is not Generator:
            return None
        if size is None:
            return self.one(rng.bit_generator)
        if type(size) is not int or not 0 <= size <= FEW_DRAWS:
            return None
        cdef cnp.npy_intp n = size
        out = cnp.PyArray_EMPTY(1, &n, cnp.NPY_DOUBLE, False)
        self.draw_few(rng.bit_generator, n, <double *>cnp.PyArray_DATA(out))
        return out

    def between(self, rng, low, high):
        """One draw within bounds, with nothing to check, or else None. A staircase overrides it."""
        return None

    def fill(self, bit_generator, double[::1] out):
        """Fill `out` with draws. Returns the number of words taken."""
        cdef size_t done = 0, n, size = out.shape[0]
        cdef WordSource source = source_of(bit_generator, size > DRAWS_AT_ONCE)
        try:
            while done < size:
                if done:
                    source.pause()
                n = min(size - done, DRAWS_AT_ONCE)
                source.begin(n * self.fewest_words)
                with nogil:
                    callers = c.tt_enter()
                    status = self.draw(&source.words, n, &out[done])
                    c.tt_leave(callers)
                check(status)
                done += n
        finally:
            source.end()
        return source.taken


cdef class Tiles(Tables):
    def __cinit__(self, Branches branches, const double[:, ::1] bounds, double rejection):
        self.owner, self.fewest_words = branches, 2
        self.entry = tailtiles_sampler_t(
            TAILTILES_SAMPLER_VERSION, &self.tiling,
            c.tt_entry_tiles_draw, c.tt_entry_tiles_fill, c.tt_entry_tiles_between,
        )
        with nogil:
            callers = c.tt_enter()
            status = c.tt_tiling_init(
                &self.tiling, &branches.law, &bounds[0, 0], bounds.shape[0], rejection, interrupted
            )
            c.tt_leave(callers)
        check(
            status,
            f"rejection={rejection!r} needs more tiles than the limit of 2**24, or finer ones "
            "than double precision resolves: ask for a larger one, or use fewer intervals",
        )

    def __dealloc__(self):
        c.tt_tiling_free(&self.tiling)

    cdef c.tt_status draw(self, c.tt_words *words, size_t n, double *out) noexcept nogil:
        c.tt_tiling_fill(&self.tiling, words, n, out)
        return c.TT_OK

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
            PyErr_CheckSignals()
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
        cdef double[c.TT_BLOCK] x
        cdef c.tt_tiling tiling = self.tiling
        tiling.whole = False  # so that the words go through the table
        for i in range(words.shape[0]):
            c.tt_simd.candidates(&tiling, 1, &words[i, 0], x)
            rows[i, 0] = c.tt_alias_item(tiling.alias, words[i, 0])
            rows[i, 1] = c.tt_alias_fraction(tiling.alias, words[i, 0])
            rows[i, 2], rows[i, 3] = c.tt_uniform(words[i, 1]), x[0]
        return rows.base.T


cdef class Ziggurat(Tables):
    def __cinit__(self, Branches branches, const double[:, ::1] bounds):
        self.owner, self.fewest_words = branches, 1
        self.entry = tailtiles_sampler_t(
            TAILTILES_SAMPLER_VERSION, &self.ziggurat,
            c.tt_entry_ziggurat_draw, c.tt_entry_ziggurat_fill, c.tt_entry_ziggurat_between,
        )
        with nogil:
            callers = c.tt_enter()
            status = c.tt_ziggurat_init(
                &self.ziggurat, &branches.law, &bounds[0, 0], bounds.shape[0], interrupted
            )
            c.tt_leave(callers)
        check(status)

    def __dealloc__(self):
        c.tt_ziggurat_free(&self.ziggurat)

    cdef c.tt_status draw(self, c.tt_words *words, size_t n, double *out) noexcept nogil:
        c.tt_ziggurat_fill(&self.ziggurat, words, n, out)
        return c.TT_OK

    def addresses(self):
        boxes = &self.ziggurat.boxes
        own = {"strips": <size_t>boxes.strips, "box_count": boxes.count, "bits": boxes.bits}
        return Tables.addresses(self) | own
