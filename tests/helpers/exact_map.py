"""The textbook maps and isolines at 768 bits, at the positions that the core works with."""

from flint import arb

import oracle
from oracle import PI


class ExactBranch:
    """Branch `index` of a row's law. A position is +a or -b, and the core's length is rounded."""

    def __init__(self, row, index):
        self.law = law = oracle.law(row)
        self.alpha = arb(law.alpha)
        if row["law"] == "mittag_leffler":
            self.sign, self.branch = 1, law.branch
        elif law.alpha == 1:
            self.sign, self.branch = (1 if law.beta > 0 else -1), law.line
        else:
            sides = [(sign, side) for sign, side in ((-1, law.left), (1, law.right)) if side]
            self.sign, self.branch = sides[index]
        self.loc = getattr(law, "loc", arb(0))
        self.linear = row["law"] == "stable" and law.alpha == 1
        self.slope = -self.branch.slope(arb(1)) if self.linear else self.branch.slope(arb(1))

    def level(self, position):
        share = arb(position) / (PI * self.branch.weight)
        return self.branch.level(share if position > 0 else 1 + share)

    def map(self, position, w):
        shift = (arb(w).log() - self.level(position)) / self.slope
        return self.loc + self.sign * self.law.scale * (shift if self.linear else shift.exp())

    def log_w(self, position, x):
        z = self.sign * (oracle._num(x) - self.loc) / self.law.scale
        return (self.level(position) + self.branch.shift(z.mid())).mid()
