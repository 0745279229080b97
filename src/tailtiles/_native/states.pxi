# Bit generators' public `state` dicts, to and from the core's copies. This runs under the lock.
from libc.stdint cimport UINT64_MAX

cdef object WORD = 2**64


class Wide(int):
    """A state of 128 bits, which NumPy can take apart without running signal handlers.

    Python looks for signals inside a long division, which would be halfway through setting a state.
    """

    def __floordiv__(self, divisor):
        return self >> 64 if divisor == WORD else int.__floordiv__(self, divisor)

    def __mod__(self, divisor):
        return self & (WORD - 1) if divisor == WORD else int.__mod__(self, divisor)


cdef c.tt_u128 split(number) except *:
    return c.tt_u128(number >> 64, number & UINT64_MAX)


cdef joined(c.tt_u128 number):
    return Wide(<object>number.high << 64 | <object>number.low)


cdef bint read_state(c.tt_generator *copy, dict state) except -1:
    """Copy a `state` dict into the core's form. Returns whether the core can step that state."""
    inner, own = state["state"], &copy.state
    if copy.kind == c.TT_SFC64:
        own.sfc64 = inner["state"].tolist()
    elif copy.kind == c.TT_PHILOX:
        if not 0 <= state["buffer_pos"] <= 4:
            return False
        own.philox.counter, own.philox.key = inner["counter"].tolist(), inner["key"].tolist()
        own.philox.buffer, own.philox.position = state["buffer"].tolist(), state["buffer_pos"]
    elif copy.kind == c.TT_MT19937:
        if not 0 <= inner["pos"] <= c.TT_MT_LENGTH:
            return False
        own.mt19937.key, own.mt19937.position = inner["key"].tolist(), inner["pos"]
    elif copy.kind == c.TT_SHR3:
        own.shr3.jsr[0], own.shr3.ahead = inner["jsr"], False
    else:
        own.pcg.state, own.pcg.increment = split(inner["state"]), split(inner["inc"])
    return True


cdef int update_state(dict state, c.tt_generator *copy) except -1:
    """Write the core's copy back into the dict. The rest stays, a buffered half word included."""
    inner, own = state["state"], &copy.state
    if copy.kind == c.TT_SFC64:
        for i in range(4):  # in place: NumPy looks for signals as it makes an array of a list
            inner["state"][i] = own.sfc64[i]
    elif copy.kind == c.TT_PHILOX:
        inner["counter"] = own.philox.counter
        state["buffer"], state["buffer_pos"] = own.philox.buffer, own.philox.position
    elif copy.kind == c.TT_MT19937:  # NumPy reads a list twenty times as fast as an array
        inner["key"], inner["pos"] = own.mt19937.key, own.mt19937.position
    elif copy.kind == c.TT_SHR3:
        inner["jsr"] = own.shr3.jsr[0]
    else:
        inner["state"], inner["inc"] = joined(own.pcg.state), joined(own.pcg.increment)
    return 0


cdef bint same_state(first, second) except -1:
    if isinstance(first, dict):
        for key in first:
            if not same_state(first[key], second[key]):
                return False
        return True
    return first.tobytes() == second.tobytes() if isinstance(first, np.ndarray) else first == second


def replace_state(bit_generator, expected, state):
    """Set the state if it is still the expected one, with no draw in between."""
    with bit_generator.lock:
        if same_state(bit_generator.state, expected):
            bit_generator.state = state
