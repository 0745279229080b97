"""`Sampler` in Numba's nopython mode. Only Numba imports this, through the package's entry point.

Every sampler has one type. Its pointers travel inside the argument and are never constants of the
compiled code, so that code can be cached, and serves any law and method.
"""

import inspect
from typing import Any

from llvmlite import ir
from numba import extending
from numba.core import cgutils, types
from numba.core.errors import TypingError
from numba.core.typing.templates import AttributeTemplate, bound_function, infer_getattr
from numba.core.typing.typeof import Purpose

from .._base.conditioned import Conditioned
from .sampler import ADDRESSES, NO_HIGH, NO_LOW, Sampler

# Cached code knows ADDRESSES and the layout of a box. A change to either, or to what a draw does,
# needs a new number, which makes a new type.
LAYOUT = 3
POINTER, DOUBLE, WORD = cgutils.voidptr_t, ir.DoubleType(), ir.IntType(64)
ADDRESS_TUPLE = types.UniTuple(types.uint64, len(ADDRESSES))
INFINITY = 0x7FF << 52  # the bits of a double's infinity
BAD_BOUNDS = (
    "the bounds must have low < high and overlap the law's region, and only a sampler of the "
    "method 'staircase' takes any"
)
BAD_BOUNDS_IN_PRANGE = f"a draw inside prange is NaN, as Numba cannot raise there: {BAD_BOUNDS}"
PRANGE_BODY = "__numba_parfor_gufunc"  # starts the name of what Numba makes of a prange's body
# A caller's fastmath is given to every operation that has no flag of its own, and would fuse the
# look-up. This flag is about division, so it permits nothing in a sum or a product.
EXACT = ("arcp",)
# NumPy's bitgen_t, by Numba's names. Its last member, next_raw, is never called.
BITGEN_MEMBERS = "state", "fnptr_next_uint64", "fnptr_next_uint32", "fnptr_next_double"


class SamplerType(types.Type):
    """The type of every sampler."""

    def __init__(self) -> None:
        super().__init__(name=f"tailtiles.Sampler{LAYOUT}")


SAMPLER = SamplerType()


def register() -> None:
    """The entry point. Importing this module has done the work."""


@extending.typeof_impl.register(Sampler)
def _type_of(sampler: Sampler, context: Any) -> SamplerType:
    if context.purpose == Purpose.constant:
        raise TypingError("a Sampler cannot be a global of compiled code: pass it as an argument")
    return SAMPLER


@extending.typeof_impl.register(Conditioned)
def _refuse_law(law: Conditioned, context: Any) -> None:
    """Refuse a law as an argument. After a ValueError, Numba's object mode still takes it."""
    advice = ": pass law.sampler()" if hasattr(law, "sampler") else ""
    raise ValueError(f"a {type(law).__name__} cannot go into compiled code{advice}")


@extending.register_model(SamplerType)
class _Model(extending.models.StructModel):
    """`meminfo` owns a reference to `parent`, the Python object, and so to the tables."""

    def __init__(self, manager: Any, kind: SamplerType) -> None:
        members = [
            ("meminfo", types.MemInfoPointer(types.voidptr)),
            ("parent", types.pyobject),
            ("addresses", ADDRESS_TUPLE),
        ]
        super().__init__(manager, kind, members)


@extending.unbox(SamplerType)
def _unbox(kind: SamplerType, sampler: Any, c: Any) -> extending.NativeValue:
    native = cgutils.create_struct_proxy(kind)(c.context, c.builder)
    addresses = c.pyapi.object_getattr_string(sampler, "_addresses")
    failed = cgutils.is_null(c.builder, addresses)
    with cgutils.if_likely(c.builder, c.builder.not_(failed)):
        native.addresses = c.unbox(ADDRESS_TUPLE, addresses).value
        c.pyapi.decref(addresses)
        native.parent = sampler
        native.meminfo = c.pyapi.nrt_meminfo_new_from_pyobject(POINTER(None), sampler)
    return extending.NativeValue(native._getvalue(), is_error=failed)


@extending.box(SamplerType)
def _box(kind: SamplerType, value: Any, c: Any) -> Any:
    sampler = c.context.make_helper(c.builder, kind, value).parent
    c.pyapi.incref(sampler)
    c.context.nrt.decref(c.builder, kind, value)
    return sampler


class _Code:
    """Writes the calls of one sampler on one generator."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        self.context, self.builder, kind = context, builder, signature.args[1]
        addresses = context.make_helper(builder, SAMPLER, values[0]).addresses
        self.own = dict(zip(ADDRESSES, cgutils.unpack_tuple(builder, addresses), strict=True))
        members = context.make_helper(
            builder,
            context.data_model_manager[kind].get_member_fe_type("bit_generator"),
            context.make_helper(builder, kind, values[1]).bit_generator,
        )
        self.bitgen = [builder.inttoptr(getattr(members, name), POINTER) for name in BITGEN_MEMBERS]

    def _call(self, function: Any, result: Any, *arguments: Any) -> Any:
        kind = ir.FunctionType(result, [argument.type for argument in arguments])
        return self.builder.call(self.builder.bitcast(function, kind.as_pointer()), arguments)

    def core(self, name: str, result: Any, *more: Any) -> Any:
        """Call the core with a bitgen_t on the stack: Numba keeps its members, not its address."""
        b = self.builder
        bitgen = cgutils.alloca_once_value(b, cgutils.pack_array(b, [*self.bitgen, POINTER(None)]))
        function, state = (b.inttoptr(self.own[key], POINTER) for key in (name, "state"))
        return self._call(function, result, state, bitgen, *more)

    def core_draw(self, name: str, *bounds: Any) -> Any:
        """A draw by the core, which fastmath may not take to be finite.

        Numba marks only the calls that return a bare double. LLVM returns a struct of one alike.
        """
        wrapped = self.core(name, ir.LiteralStructType([DOUBLE]), *bounds)
        return self.builder.extract_value(wrapped, 0)

    def draw(self) -> Any:
        """One draw. The look-up of tables/boxes.h is written out: a call would double its cost."""
        b, own = self.builder, self.own
        x = cgutils.alloca_once(b, DOUBLE)
        with b.if_else(cgutils.is_null(b, own["box_count"])) as (no_boxes, boxes):
            with no_boxes:
                b.store(self.core_draw("draw"), x)
            with boxes:
                word = self._call(self.bitgen[1], WORD, self.bitgen[0])
                slot = b.and_(word, b.sub(b.shl(WORD(1), own["bits"]), WORD(1)))
                is_box = b.icmp_unsigned("<", slot, own["box_count"])
                with b.if_else(is_box, likely=True) as (box_slot, spare_slot):
                    with box_slot:
                        strips = b.inttoptr(own["strips"], ir.ArrayType(DOUBLE, 2).as_pointer())
                        start, step = cgutils.unpack_tuple(b, b.load(b.gep(strips, [slot])))
                        position = b.sitofp(b.lshr(word, own["bits"]), DOUBLE)
                        b.store(b.fadd(start, b.fmul(step, position, flags=EXACT), flags=EXACT), x)
                    with spare_slot:
                        b.store(self.core_draw("after_spare"), x)
        return b.load(x)

    def draw_between(self, low: Any, high: Any) -> Any:
        """One draw within bounds.

        The core gives NaN for bad bounds. The NaN is told by its bits, which fastmath leaves be.
        """
        b = self.builder
        x = self.core_draw("draw_between", low, high)
        size = b.shl(b.bitcast(x, WORD), WORD(1))
        with cgutils.if_unlikely(b, b.icmp_unsigned(">", size, WORD(INFINITY << 1))):
            with b.if_then(self._exception_arrives()):
                self.context.call_conv.return_user_exc(b, ValueError, (BAD_BOUNDS,))
            self._warn(BAD_BOUNDS_IN_PRANGE)
        return x

    def _python(self, name: str, result: Any, *arguments: Any) -> Any:
        kind = ir.FunctionType(result, [argument.type for argument in arguments])
        function = cgutils.get_or_insert_function(self.builder.module, kind, name)
        return self.builder.call(function, arguments)

    def _exception_arrives(self) -> Any:
        """Whether an exception would reach the caller.

        From prange, Numba drops an exception, and the thread's other work with it. A function that
        prange calls is compiled apart, and can tell only as it runs: Numba's workers are threads
        that Python does not know.
        """
        if getattr(self.builder, "_in_try_block", False):
            return cgutils.true_bit
        if PRANGE_BODY in self.builder.function.name:
            return cgutils.false_bit
        thread = self._python("PyGILState_GetThisThreadState", POINTER)
        return cgutils.is_not_null(self.builder, thread)

    def _warn(self, message: str) -> None:
        """Issue a RuntimeWarning. If a filter makes it an exception, that exception is dropped."""
        api = self.context.get_python_api(self.builder)
        text = self.context.insert_const_string(self.builder.module, message)
        gil = api.gil_ensure()
        with api.err_push():
            category = api.get_c_object("PyExc_RuntimeWarning")
            self._python("PyErr_WarnEx", ir.IntType(32), category, text, api.py_ssize_t(1))
        api.gil_release(gil)


def _check_generator(rng: Any) -> None:
    if not isinstance(rng, types.NumPyRandomGeneratorType):
        raise TypingError(f"rng must be a numpy.random.Generator, got {rng}")


@infer_getattr
class _Draw(AttributeTemplate):
    """`draw` is written into its caller, and is no overload.

    Numba takes reference counts out of a loop only if it sees that each early exit is a raise,
    which it does not when the exception comes from another function.
    """

    key = SamplerType

    @bound_function("tailtiles.draw")
    def resolve_draw(self, sampler: Any, args: Any, keywords: Any) -> Any:
        parameters = inspect.signature(lambda rng, low=NO_LOW, high=NO_HIGH: None)
        try:
            rng, *bounds = parameters.bind(*args, **keywords).arguments.values()
        except TypeError as error:
            raise TypingError(f"draw takes rng, low and high: {error}") from None
        _check_generator(rng)
        if not bounds:
            return types.float64(rng).replace(pysig=inspect.signature(lambda rng: None))
        for bound in bounds:
            if not isinstance(bound, types.Float | types.Integer):
                raise TypingError(f"low and high must be real numbers, got {bound}")
        return types.float64(rng, types.float64, types.float64).replace(pysig=parameters)


@extending.lower_builtin("tailtiles.draw", SamplerType, types.VarArg(types.Any))
def _draw(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    code, bounds = _Code(context, builder, signature, values), values[2:]
    return code.draw_between(*bounds) if bounds else code.draw()


@extending.intrinsic
def _fill(typing: Any, sampler: Any, rng: Any, out: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(out)(context, builder, values[2])
        _Code(context, builder, signature, values).core(
            "fill", ir.VoidType(), array.nitems, array.data
        )
        return context.get_dummy_value()

    return types.none(sampler, rng, out), generate


# Inlined, so that a parallel function knows that the result is `out`, and keeps its writes to it.
@extending.overload_method(SamplerType, "fill", strict=False, inline="always")
def _overload_fill(sampler: Any, rng: Any, out: Any) -> Any:
    _check_generator(rng)
    is_array = isinstance(out, types.Array) and out.dtype == types.float64
    if not (is_array and out.layout != "A" and out.mutable):
        raise TypingError(f"out must be a writable, contiguous array of float64, got {out}")

    def fill(sampler: Any, rng: Any, out: Any) -> Any:
        _fill(sampler, rng, out)
        return out

    return fill
