# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False
# cython: freethreading_compatible=True
"""Thin bindings to the C core. Arguments have been checked by the time they arrive here.

The parts are included, to make one module with one copy of the core. Every call into the core that
does arithmetic stands between tt_enter and tt_leave.
"""
import os
from fractions import Fraction

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from numpy.random cimport bitgen_t

cimport tailtiles._native.c as c

_wanted = os.environ.get("TAILTILES_SIMD", "")
if _wanted.lower() not in ("", "baseline", "avx2"):
    raise ValueError(f"TAILTILES_SIMD must be 'baseline', 'avx2' or unset, got {_wanted!r}")
c.tt_choose_path(_wanted.lower().encode())


def simd_path():
    """The build of the kernels in use: ``"avx2"`` or ``"baseline"``.

    It is chosen at import, and ``TAILTILES_SIMD=baseline`` in the environment forces the
    latter. On Linux, the former takes AVX-512 for long calls if the CPU has it, unless
    ``TAILTILES_SIMD=avx2``. All give the same bits.

    Examples
    --------
    >>> tt.simd_path() in ("avx2", "baseline")
    True
    """
    return c.tt_simd.name.decode()


include "calls.pxi"
include "branches.pxi"
include "states.pxi"
include "words.pxi"
include "tables.pxi"
include "elements.pxi"
include "staircase.pxi"
include "maps.pxi"
include "distribution.pxi"
