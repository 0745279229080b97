"""Drawing by rejection through a user's function, which may fail at any candidate.

f is only fast on arrays, so candidates come in blocks. A block holds no more candidates than there
are draws still missing, so the stream is that of a loop over single ones. f runs between the turns
at the generator, and never under its lock. If f fails, the generator is wound back.

Arrays are flat, with an entry for each candidate or draw.
"""

import copy
from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.random import BitGenerator

from .._base.arguments import Array
from .._base.caller import quiet
from .._native import core


class MapTables(ABC):
    """What the tiles and the Ziggurat share. Each gives `candidates`, and then their `draws`."""

    fewest_words: int  # that a candidate takes from the generator
    block: int  # the most candidates at a time, which bounds the temporaries

    @abstractmethod
    def candidates(self, count: int, bit_generator: BitGenerator) -> Any:
        """What the generator decides, with no call of f."""

    @abstractmethod
    def draws(self, candidates: Any) -> tuple[Array, int]:
        """The accepted values in order, perhaps with NaNs between them, and their number."""

    def warn_if_in_doubt(self) -> None:  # noqa: B027
        """Tell the caller if the draws may lack a part of the law. Only tiles ever do."""

    def _rewind(
        self, bit_generator: BitGenerator, state: Mapping[str, Any], counts: list[int]
    ) -> None:
        """Go back to `state`, if a replay of our blocks shows that no other thread has drawn."""
        replay = copy.deepcopy(bit_generator)
        replay.state = state
        for count in counts:
            self.candidates(count, replay)
        core.replace_state(bit_generator, replay.state, state)

    @quiet
    def fill(self, bit_generator: BitGenerator, out: Array) -> int:
        """Fill `out`, and count the words taken. A failure leaves `out` and the generator be."""
        state = None
        with suppress(Exception):  # a third party's generator may have no readable state
            state = bit_generator.state
        blocks, counts, missing = [], [], len(out)
        try:
            while missing:
                counts.append(min(missing, self.block))
                x, accepted = self.draws(self.candidates(counts[-1], bit_generator))
                blocks.append(x)
                missing -= accepted
        except Exception:
            if state is not None:
                with suppress(Exception):  # if the generator cannot be copied, f's error stands
                    self._rewind(bit_generator, state, counts)
            raise
        done = 0
        for x in blocks:
            done += core.close_up(x, out[done:])
        return self.fewest_words * sum(counts)

    def one(self, bit_generator: BitGenerator) -> float:
        """A single draw."""
        out = np.empty(1)
        self.fill(bit_generator, out)
        return float(out[0])
