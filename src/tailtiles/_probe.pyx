# cython: language_level=3, freethreading_compatible=True
"""Windows on the core's insides, for the tests and benchmarks."""
import numpy as np

from libc.stdint cimport uint32_t, uint64_t

from tailtiles._core cimport Tiles, Ziggurat


cdef extern from "ziggurat/ziggurat.h":
    double tt_exp(double)
    double tt_expm1(double)
    double tt_log(double)
    double tt_log1p(double)
    double tt_sin(double)
    double tt_log_gamma(double)
    double tt_atan2(double, double)

    ctypedef struct tt_slot:
        uint64_t cut
        uint32_t item[2]
    ctypedef struct tt_box:
        double start, step
    ctypedef struct tt_cap:
        double start, width, base, sure, log_top, area
    ctypedef struct alias "tt_alias":
        int bits
        tt_slot *slots
    ctypedef struct tiling "tt_tiling":
        double log_area
        alias alias
    ctypedef struct ziggurat "tt_ziggurat":
        int bits
        size_t box_count, cap_count, gap_count
        double box_area
        tt_box *boxes
        tt_cap *caps
        double *gaps
        alias spare
        tiling tiling


def elementary(str name, double x, double y=0):
    if name == "atan2":
        return tt_atan2(x, y)
    if name == "log_gamma":
        return tt_log_gamma(x)
    if name == "sin":
        return tt_sin(x)
    if name.startswith("exp"):
        return tt_exp(x) if name == "exp" else tt_expm1(x)
    return tt_log(x) if name == "log" else tt_log1p(x)


cdef chances(alias *table):
    """The share of all words that picks each item."""
    size, full = <object>1 << table.bits, <object>1 << 64 - table.bits
    words = [0] * size
    for i in range(size):
        words[table.slots[i].item[0]] += table.slots[i].cut
        words[table.slots[i].item[1]] += full - table.slots[i].cut
    return np.array(words, float) / 2.0**64


def tile_chances(Tiles tiles):
    return chances(&(<tiling *>&tiles.tiling).alias)[:len(tiles)]


def ziggurat_table(Ziggurat sampler):
    cdef ziggurat *z = <ziggurat *>&sampler.ziggurat
    caps = [z.caps[i] for i in range(z.cap_count)]
    return {
        "bits": z.bits,
        "box_area": z.box_area,
        "box_start": np.array([z.boxes[i].start for i in range(z.box_count)]),
        "box_width": np.array([z.boxes[i].step for i in range(z.box_count)]) * 2.0 ** (64 - z.bits),
        "caps": {key: np.array([cap[key] for cap in caps]) for key in (caps[0] if caps else ())},
        "spare": chances(&z.spare)[:z.cap_count + 2] if caps else None,
        "gaps": [(z.gaps[2 * i], z.gaps[2 * i + 1]) for i in range(z.gap_count)],
        "tile_log_area": z.tiling.log_area,
    }
