"""Bit generators for tests: one with scripted words, and one that is never stepped in bulk."""

import copy
import ctypes
import threading

import numpy as np

import tailtiles as tt

KINDS = [
    *(getattr(np.random, name) for name in ("PCG64", "PCG64DXSM", "SFC64", "Philox", "MT19937")),
    tt.SHR3,
]
NEXT = ctypes.CFUNCTYPE(ctypes.c_uint64, ctypes.c_void_p)


class Bitgen(ctypes.Structure):
    _fields_ = ("state", ctypes.c_void_p), ("next_uint64", NEXT), ("unused", ctypes.c_void_p * 3)


class ScriptedWords:
    def __init__(self, words):
        remaining = iter(words)
        self.bitgen = Bitgen(None, NEXT(lambda _: next(remaining)))
        make = ctypes.PYFUNCTYPE(
            ctypes.py_object, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p
        )
        self.name = b"BitGenerator"
        self.capsule = make(("PyCapsule_New", ctypes.pythonapi))(
            ctypes.addressof(self.bitgen), self.name, None
        )
        self.lock = threading.Lock()

    @property
    def generator(self):
        return np.random.Generator(self)

    @classmethod
    def only_spare_slots(cls, table, attempts, rng):
        """Attempts that all land in a Ziggurat's last slot, and are random from there on."""
        words, caps = [], len(table["start"])
        for pick, *rest in rng.integers(2**64, size=(attempts, 3), dtype=np.uint64).tolist():
            part = table["spare_part"](pick)
            words += [2**64 - 1, pick, *rest[: 1 if part < caps else 2 if part == caps else 0]]
        return cls(words)


class through_the_pointer:
    """A copy of a bit generator, behind a class that tailtiles does not know."""

    def __init__(self, bits):
        self.source = copy.deepcopy(bits)
        self.capsule, self.lock = self.source.capsule, self.source.lock
        self.generator = np.random.Generator(self)
