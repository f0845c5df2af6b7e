"""A call by address, which Numba lacks."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

if TYPE_CHECKING:
    from numba.core.base import BaseContext
    from numba.core.typing import Signature

Definition = tuple["Signature", Callable[..., ir.Value]]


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
