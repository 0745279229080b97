# cython: language_level=3, freethreading_compatible=True
"""Windows on the core's insides: its elementary functions, and its tables for the tests."""
import numpy as np

from tailtiles._native.c cimport TT_AREA_UNIT, TT_HEIGHTS, TT_OCTAVES, tt_alias, tt_alias_item
from tailtiles._native.core cimport Staircase, Tiles, Ziggurat


cdef extern from "math/elementary.h":
    cpdef double tt_exp(double x)
    cpdef double tt_expm1(double x)
    cpdef double tt_log(double x)
    cpdef double tt_log1p(double x)
    cpdef double tt_sin(double x)
    cpdef double tt_log_gamma(double x)
    cpdef double tt_atan2(double y, double x)


def elementary(str name, *arguments):
    """The value of one of the core's elementary functions, named without its prefix."""
    return globals()[f"tt_{name}"](*arguments)


cdef chances(tt_alias *table):
    """The share of all words that picks each item."""
    size, full = <object>1 << table.bits, <object>1 << 64 - table.bits
    words = [0] * size
    for i in range(size):
        first = table.slots[i].threshold >> table.bits
        words[table.slots[i].item[0]] += first
        words[table.slots[i].item[1]] += full - first
    return np.array(words, float) / 2.0**64


def tile_chances(Tiles tiles):
    return chances(&tiles.tiling.alias)[:len(tiles)]


def ziggurat_table(Ziggurat tables):
    z = &tables.ziggurat
    count = z.strip_count
    return {
        "bits": z.boxes.bits,
        "boxes": z.boxes.count,
        "box_area": z.box_area,
        "start": np.array([z.boxes.strips[i].start for i in range(count)]),
        "width": np.ldexp([z.boxes.strips[i].step for i in range(count)], 64 - z.boxes.bits),
        "base": np.array([z.caps[i].base for i in range(count)]),
        "squeeze": np.array([z.caps[i].squeeze for i in range(count)]),
        "log_top": np.array([z.caps[i].log_top for i in range(count)]),
        "spare": chances(&z.spare)[:count + 2] if count else None,
        "spare_part": lambda word: tt_alias_item(tables.ziggurat.spare, word),
        "gaps": [(z.gaps[2 * i], z.gaps[2 * i + 1]) for i in range(z.gap_count)],
        "tile_log_area": z.tiling.log_area,
    }


def staircase_table(Staircase table):
    """The rows of the left side and then of the right. Each side ends in two without a top."""
    s = &table.staircase
    start, area, top, bend = np.array(<double[:s.count, :4]><double *>s.steps.rows).T
    return {
        "start": start, "area": area, "top": top, "bend": bend,
        "squeeze": np.array([s.steps.squeeze[i] for i in range(s.count)]) / TT_HEIGHTS,
        "left_rows": s.steps.by_distance[TT_OCTAVES // 2].remainder + 2,
        "unit": TT_AREA_UNIT,
        "is_empty": s.is_empty,
        "origin": "S1" if s.standard.zero.hi == 0 else "S0",
        "bytes": sizeof(s[0]) + s.count * (sizeof(s.steps.rows[0]) + 2) + 2 * s.guide_count,
    }
