"""Drawing by rejection through a user's function, which may fail at any candidate."""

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
    """Candidates come in blocks that hold no more than the draws still missing.

    So the stream is that of a loop over single ones. f runs between the turns at the generator.
    """

    fewest_words: int
    block: int

    @abstractmethod
    def candidates(self, count: int, bit_generator: BitGenerator) -> Any:
        """What the generator decides, with no call of f."""

    @abstractmethod
    def draws(self, candidates: Any) -> tuple[Array, int]:
        """Those that are accepted, in order and perhaps with NaNs among them, and their number."""

    def warn_if_in_doubt(self) -> None:  # noqa: B027
        """Tell the caller if the draws may lack a part of the law. Only tiles ever do."""

    def _rewind(
        self, bit_generator: BitGenerator, state: Mapping[str, Any], counts: list[int]
    ) -> None:
        """Go back to the state, if a copy shows that only our candidates were drawn since."""
        replay = copy.deepcopy(bit_generator)
        replay.state = state
        for count in counts:
            self.candidates(count, replay)
        core.replace_state(bit_generator, replay.state, state)

    @quiet
    def fill(self, bit_generator: BitGenerator, out: Array) -> int:
        """Fill `out`. If f fails on the way, it and the generator are left as they were."""
        state = None
        with suppress(Exception):  # a third party's may be unreadable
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
                with suppress(Exception):  # or cannot be copied, and f's error matters more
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
