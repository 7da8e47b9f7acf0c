"""Array types. A kernel's signature is read from their item types and dimensions."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Floats = Annotated[NDArray[np.float64], "float64", 1]
Ints = Annotated[NDArray[np.int64], "int64", 1]
Nodes = Annotated[NDArray[np.int32], "int32", 1]
Flags = Annotated[NDArray[np.bool_], "bool", 1]
Bytes = Annotated[NDArray[np.uint8], "uint8", 1]
FloatRows = Annotated[NDArray[np.float64], "float64", 2]
IntRows = Annotated[NDArray[np.int64], "int64", 2]
ArcRows = Annotated[NDArray[np.int32], "int32", 2]
FlagRows = Annotated[NDArray[np.bool_], "bool", 2]
ByteRows = Annotated[NDArray[np.uint8], "uint8", 2]

Order = list[int]


def distinct(values: Ints) -> Ints:
    """Asked for values alone, `np.unique` imports `numpy.ma`, which outlasts a small solve."""
    return np.unique(values, return_counts=True)[0]
