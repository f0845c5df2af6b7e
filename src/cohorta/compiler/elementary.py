"""exp, log, tanh and powers as straight-line code, which vectorises where a library call cannot.

LLVM merges equal code, so several powers of one size share its logarithm.
"""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeAlias

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from cohorta.compiler.intrinsics import Definition

if TYPE_CHECKING:
    from numba.core.base import BaseContext
    from numba.core.typing import Signature

_DOUBLE, _INT64 = ir.DoubleType(), ir.IntType(64)
# ln 2 in two parts; the first has trailing zero bits, so its small multiples are exact.
_LN2_HIGH = 0.693145751953125
_LN2_LOW = 1.42860682030941723212e-6
_ROOT_HALF = 0x3FE6A09E667F3BCD  # the bits of 1 / sqrt(2)
_TANH = (1, -1 / 3, 2 / 15, -17 / 315, 62 / 2835, -1382 / 155925, 21844 / 6081075)

Operand: TypeAlias = ir.Value | float


class _Code:
    def __init__(self, builder: ir.IRBuilder) -> None:
        self.b = builder

    def call(self, name: str, *arguments: Operand) -> ir.Value:
        kind = ir.FunctionType(_DOUBLE, [_DOUBLE] * len(arguments))
        function = self.b.module.declare_intrinsic(f"llvm.{name}", [_DOUBLE], kind)
        return self.b.call(function, list(map(_value, arguments)))

    def where(
        self, x: Operand, sign: str, y: Operand, then: Operand, otherwise: Operand
    ) -> ir.Value:
        test = self.b.fcmp_ordered(sign, _value(x), _value(y))
        return self.b.select(test, _value(then), _value(otherwise))

    def series(self, coefficients: Sequence[float], x: ir.Value) -> ir.Value:
        """By Estrin's scheme: a short chain of dependent operations, unlike Horner's."""
        terms = [_DOUBLE(float(c)) for c in coefficients]
        while len(terms) > 1:
            pairs = zip(terms[::2], terms[1::2], strict=False)
            unpaired = terms[-1:] if len(terms) % 2 else []
            terms = [self.call("fmuladd", odd, x, even) for even, odd in pairs] + unpaired
            x = self.b.fmul(x, x)
        return terms[0]

    def exp(self, x: ir.Value) -> ir.Value:
        """2^n e^r with |r| <= ln(2)/2: 0 below x = -708, and infinity above 709.4."""
        b, x = self.b, self.where(x, "<", -708.0, -709.0, x)
        x = self.where(x, ">", 710.0, 710.0, x)
        n = self.call("rint", b.fmul(x, _DOUBLE(1 / math.log(2))))
        r = self.call("fmuladd", n, -_LN2_LOW, self.call("fmuladd", n, -_LN2_HIGH, x))
        series = self.series([1 / math.factorial(degree) for degree in range(14)], r)
        # n + 1023 lands in the low bits of this sum. A NaN is still carried out by `series`.
        biased = b.bitcast(b.fadd(n, _DOUBLE(2.0**52 + 1023)), _INT64)
        return b.fmul(series, b.bitcast(b.shl(biased, _INT64(52)), _DOUBLE))

    def log_size(self, x: ir.Value) -> ir.Value:
        """Of |x| = 2^n m, with m within a factor sqrt(2) of 1, by the series of atanh."""
        b, size = self.b, self.call("fabs", x)
        normal = b.fmul(size, self.where(size, "<", 1e-300, 2.0**64, 1.0))
        bits = b.bitcast(normal, _INT64)
        biased = b.lshr(b.add(bits, _INT64((1023 << 52) - _ROOT_HALF)), _INT64(52))
        m = b.bitcast(b.sub(bits, b.shl(b.sub(biased, _INT64(1023)), _INT64(52))), _DOUBLE)
        n = b.bitcast(b.or_(biased, _INT64(0x433 << 52)), _DOUBLE)  # 2^52 + n + 1023
        n = b.fsub(n, self.where(size, "<", 1e-300, 2.0**52 + 1087, 2.0**52 + 1023))
        s = b.fdiv(b.fsub(m, _DOUBLE(1.0)), b.fadd(m, _DOUBLE(1.0)))
        series = self.series([2 / (2 * k + 1) for k in range(10)], b.fmul(s, s))
        low = self.call("fmuladd", s, series, b.fmul(n, _DOUBLE(_LN2_LOW)))
        value = self.where(size, "<", math.inf, self.call("fmuladd", n, _LN2_HIGH, low), size)
        return self.where(size, "==", 0.0, -math.inf, value)

    def log(self, x: ir.Value) -> ir.Value:
        return self.where(x, "<", 0.0, math.nan, self.log_size(x))

    def power(self, x: ir.Value, p: ir.Value) -> ir.Value:
        half = self.b.fmul(p, _DOUBLE(0.5))
        sign = self.where(self.call("rint", half), "==", half, 1.0, -1.0)
        sign = self.where(self.call("rint", p), "==", p, sign, math.nan)
        value = self.exp(self.b.fmul(p, self.log_size(x)))
        return self.where(p, "==", 0.0, 1.0, self.b.fmul(value, self.where(x, "<", 0.0, sign, 1.0)))

    def tanh(self, x: ir.Value) -> ir.Value:
        b, size = self.b, self.call("fabs", x)
        decay = self.exp(b.fmul(size, _DOUBLE(-2.0)))
        far = b.fdiv(b.fsub(_DOUBLE(1.0), decay), b.fadd(_DOUBLE(1.0), decay))
        near = b.fmul(size, self.series(_TANH, b.fmul(x, x)))
        return self.call("copysign", self.where(size, "<", 0.1, near, far), x)


def _value(operand: Operand) -> ir.Value:
    return _DOUBLE(operand) if isinstance(operand, float) else operand


def _defined(method: Callable[..., ir.Value], operands: int) -> Definition:
    def generate(
        context: "BaseContext",
        builder: ir.IRBuilder,
        signature: "Signature",
        arguments: Sequence[ir.Value],
    ) -> ir.Value:
        return method(_Code(builder), *arguments)

    return types.float64(*[types.float64] * operands), generate


@intrinsic
def exp(typing_context: object, x: types.Type) -> Definition:
    return _defined(_Code.exp, 1)


@intrinsic
def log(typing_context: object, x: types.Type) -> Definition:
    return _defined(_Code.log, 1)


@intrinsic
def tanh(typing_context: object, x: types.Type) -> Definition:
    return _defined(_Code.tanh, 1)


@intrinsic
def power(typing_context: object, x: types.Type, p: types.Type) -> Definition:
    return _defined(_Code.power, 2)
