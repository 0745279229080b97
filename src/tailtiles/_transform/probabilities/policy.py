"""The choice between a map's areas and its polynomials, with the tolerances and the budget.

There are two ways to a probability. The areas of `areas.py` cost a quadrature for every x, and lose
digits in the difference that a thin interval needs. The polynomials of `cells.py` cost some twenty
areas for each cell, and then next to nothing for each x. A map is *kinked* if it has many kinks or
steps, as one made from data has. Each of its areas is then costly, and its cells must be cut at
every kink of the density, so its polynomials pay later, and may not be affordable at all.

    what is asked for       polynomials serve         if the map is kinked
    cdf, sf, cdf(x, y)      from 128 points           from 1,024 points, within the budget
    quantiles               always                    from 129 points, within the budget
    the density             always                    if differences of areas would pass the budget
    a region's intervals    from 33 intervals         never
    a thin interval         if areas leave 1e-11      if areas leave 1e-6

Whatever is chosen here, a value whose error passes MOST_UNRESOLVED is tried the other way where
that may help, before it is warned of or refused.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..refusals import MOST_UNRESOLVED, TooManyKinksError
from ..user_map import Mask
from .areas import Areas

# For each kind of call: the fewest points that repay polynomials, the same for a kinked map, and
# the most points that may still get areas of their own, in seconds, when the budget runs out.
PROBABILITIES, QUANTILES = (128, 1024, 2**15), (0, 129, 2048)
FEW_INTERVALS = 32  # in a region; with more, the areas at all its bounds cost more than polynomials
# An interval is thin if it holds under THIN of the areas that it is the difference of, and if that
# leaves it a relative error over THIN_ERROR. Polynomials then keep more of its digits.
THIN, THIN_ERROR = 1e-3, 1e-11
# The relative error in the density at which a cell's polynomial is accepted. A kinked map's cells
# would seldom meet the first within the budget.
TOLERANCE, KINKED_TOLERANCE = 3e-11, 3e-8
# The budget: evaluations of a kinked f for one call's polynomials, which take some seconds. Without
# it, a density on a fine grid would seem to hang.
MOST_EVALUATIONS = 25 * 10**6


class Policy:
    """The choices for one map."""

    def __init__(self, areas: Areas) -> None:
        self.areas, self.is_kinked = areas, areas.kinks.are_many
        self.tolerance = KINKED_TOLERANCE if self.is_kinked else TOLERANCE

    def run(self, kind: tuple[int, int, int], count: int, find: Callable[[bool], Array]) -> Array:
        """`find(by_polynomials)`, for a call of so many PROBABILITIES or QUANTILES."""
        fewest, fewest_if_kinked, most_by_areas = kind
        if count >= (fewest_if_kinked if self.is_kinked else fewest):
            try:
                return find(True)
            except TooManyKinksError:
                if count > most_by_areas:
                    raise
        return find(False)

    def parts(self, count: int, size: int, by_polynomials: bool) -> Iterator[slice]:
        """A call's points in slices: of `size`, but for areas so few that a refusal comes early."""
        return chunks(count, size if by_polynomials else self.areas.at_once)

    def has_many_intervals(self, count: int) -> bool:
        """Whether polynomials are to weigh all the parts of a region of so many intervals."""
        return count > FEW_INTERVALS and not self.is_kinked

    def is_thin(self, value: Array, error: Array, terms: Array) -> Mask:
        """Whether polynomials are to be tried for each difference of areas as large as `terms`."""
        allowed = MOST_UNRESOLVED if self.is_kinked else THIN_ERROR
        return (value < THIN * terms) & (error > allowed * value)

    def suits_differences(self, x: Array, areas_each: int) -> bool:
        """Whether the density at x is first to be tried as differences of so many areas each."""
        if not self.is_kinked or not len(x):
            return False
        return len(x) == 1 or areas_each * self.areas.cost(x) <= MOST_EVALUATIONS

    def new_budget(self) -> float:
        """The count of evaluations at which a task that starts now is given up."""
        return self.areas.solver.evaluations + MOST_EVALUATIONS if self.is_kinked else np.inf

    def check_budget(self, budget: float) -> None:
        """Raise if a task has used up its budget."""
        if self.areas.solver.evaluations > budget:
            raise TooManyKinksError(
                f"more than {MOST_UNRESOLVED:g} of what was asked for is unresolved, as f has "
                f"{self.areas.kinks} along a line, and following them would take too long. "
                "Ask for fewer points, or take differences of the cdf in place of the density, "
                "or smooth the map. Draws are not affected"
            )
