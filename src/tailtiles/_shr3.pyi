from collections.abc import Mapping
from typing import Any, Self, SupportsIndex

from numpy.random import BitGenerator, SeedSequence
from numpy.typing import ArrayLike

PERIOD: int
JUMP: int

class SHR3(BitGenerator):
    def __init__(self, seed: ArrayLike | SeedSequence | None = None) -> None: ...
    @property
    def state(self) -> Mapping[str, Any]: ...
    @state.setter
    def state(self, value: Mapping[str, Any]) -> None: ...
    def advance(self, delta: SupportsIndex) -> Self: ...
    def jumped(self, jumps: SupportsIndex = 1) -> Self: ...
