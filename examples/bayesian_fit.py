"""The posterior of a stable law's parameters, by PyMC's NUTS. It needs ``pip install pymc``.

The likelihood has no derivative in closed form, but it is smooth to nearly the last digit. So its
forward differences serve as the gradient. Their small error only lowers the rate of acceptance: it
does not bias the posterior, as NUTS accepts or rejects by the likelihood itself.
"""

import copy
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from tailtiles.stats import levy_stable

TRUTH = {"alpha": 1.6, "beta": 0.3, "loc": 1.0, "scale": 2.0}
STEP = 1e-6  # of a difference: of alpha and beta themselves, and of loc and scale in scales

STABLE = copy.copy(levy_stable)  # so that the next line changes no other user's law
STABLE.parameterization = "S0"  # S1 jumps at alpha = 1, which no gradient could cross


class LogLikelihood(pt.Op):
    """From alpha, beta, loc and scale, to the log-likelihood and its gradient."""

    itypes, otypes = (pt.dvector,), (pt.dscalar, pt.dvector)

    def __init__(self, data: np.ndarray) -> None:
        self.data = data

    def perform(self, node: Any, inputs: list[np.ndarray], outputs: list[list[Any]]) -> None:
        alpha, beta, _, scale = theta = inputs[0]
        # Each shape steps towards the middle of its range, and so never leaves the range.
        steps = STEP * np.array([np.copysign(1, 1 - alpha), np.copysign(1, -beta), scale, scale])
        value = -STABLE.nnlf(theta, self.data)
        ahead = [-STABLE.nnlf(theta + step, self.data) for step in np.diag(steps)]
        with np.errstate(invalid="ignore"):  # NUTS rejects a law whose likelihood is 0
            outputs[0][0], outputs[1][0] = np.array(value), (np.array(ahead) - value) / steps

    def grad(self, inputs: list[Any], output_gradients: list[Any]) -> list[Any]:
        return [output_gradients[0] * self(*inputs)[1]]


def main() -> tuple[np.ndarray, Any]:
    """Simulate 500 points, and sample the posterior. Returns the points and PyMC's trace."""
    data = STABLE.rvs(**TRUTH, size=500, random_state=1)
    with pm.Model():
        parameters = [
            pm.Uniform("alpha", 0.5, 2),
            pm.Uniform("beta", -1, 1),
            pm.Normal("loc", 0, 10),
            pm.LogNormal("scale", 0, 2),
        ]
        pm.Potential("likelihood", LogLikelihood(data)(pt.stack(parameters))[0])
        trace = pm.sample(500, tune=500, chains=2, cores=1, random_seed=1, progressbar=False)
    for name, truth in TRUTH.items():
        draws = trace.posterior[name].values
        print(f"{name:6}{draws.mean():6.2f} +- {draws.std():.2f}   true {truth:.2f}")
    print("divergences:", int(trace.sample_stats["diverging"].sum()))
    return data, trace


if __name__ == "__main__":
    main()
