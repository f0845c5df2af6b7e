"""Machine operations that Numba lacks, for use inside kernels."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

if TYPE_CHECKING:
    from numba.core.base import BaseContext
    from numba.core.typing import Signature

Definition = tuple["Signature", Callable[..., ir.Value]]

_DOUBLE, _INT32, _INT64 = ir.DoubleType(), ir.IntType(32), ir.IntType(64)
# ln 2 in two parts; the first has trailing zero bits, so its small multiples are exact.
_LN2_HIGH = 0.693145751953125
_LN2_LOW = 1.42860682030941723212e-6
_TAYLOR_TERMS = 14


def _llvm(builder: ir.IRBuilder, name: str, *arguments: ir.Value | float) -> ir.Value:
    values = [_DOUBLE(a) if isinstance(a, float) else a for a in arguments]
    kind = ir.FunctionType(_DOUBLE, [_DOUBLE] * len(values))
    return builder.call(builder.module.declare_intrinsic(f"llvm.{name}", [_DOUBLE], kind), values)


@intrinsic
def exp(typing_context: object, x: types.Type) -> Definition:
    """e^x in straight-line code, which vectorises where a call to the C library would not.

    It is 2^n e^r with |r| <= ln(2)/2 and e^r from Taylor's series. It gives 0 below x = -708
    (no subnormal numbers) and infinity above x = 709.4.
    """

    def generate(
        context: "BaseContext",
        builder: ir.IRBuilder,
        signature: "Signature",
        arguments: Sequence[ir.Value],
    ) -> ir.Value:
        (x,) = arguments
        low, high = _DOUBLE(-709.0), _DOUBLE(710.0)
        x = builder.select(builder.fcmp_ordered("<", x, _DOUBLE(-708.0)), low, x)
        x = builder.select(builder.fcmp_ordered(">", x, high), high, x)
        n = _llvm(builder, "rint", builder.fmul(x, _DOUBLE(1 / math.log(2))))
        r = _llvm(builder, "fmuladd", n, -_LN2_LOW, _llvm(builder, "fmuladd", n, -_LN2_HIGH, x))
        # Estrin's scheme: a short chain of dependent operations, unlike Horner's.
        terms = [_DOUBLE(1 / math.factorial(degree)) for degree in range(_TAYLOR_TERMS)]
        while len(terms) > 1:
            pairs = zip(terms[::2], terms[1::2], strict=False)
            unpaired = terms[-1:] if len(terms) % 2 else []
            terms = [_llvm(builder, "fmuladd", odd, r, even) for even, odd in pairs] + unpaired
            r = builder.fmul(r, r)
        (series,) = terms
        # A NaN must not reach the conversion to an integer; `series` still carries it out.
        n = builder.select(builder.fcmp_ordered("ord", n, n), n, _DOUBLE(0.0))
        exponent = builder.sext(builder.add(builder.fptosi(n, _INT32), _INT32(1023)), _INT64)
        return builder.fmul(series, builder.bitcast(builder.shl(exponent, _INT64(52)), _DOUBLE))

    return types.float64(types.float64), generate


@intrinsic
def call_address(
    typing_context: object, address: types.Type, arguments: types.BaseTuple
) -> Definition:
    """Call the C function at `address` with a tuple of floats, integers and contiguous arrays.

    A solver compiled once can thus drive the kernel of any model.
    """

    def generate(
        context: "BaseContext",
        builder: ir.IRBuilder,
        signature: "Signature",
        given: Sequence[ir.Value],
    ) -> ir.Value:
        members = [builder.extract_value(given[1], index) for index in range(len(arguments))]
        values = [
            context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Array)
            else value
            for kind, value in zip(arguments, members, strict=True)
        ]
        function = ir.FunctionType(ir.VoidType(), [value.type for value in values])
        builder.call(builder.inttoptr(given[0], function.as_pointer()), values)
        return context.get_dummy_value()

    return types.void(types.int64, arguments), generate
