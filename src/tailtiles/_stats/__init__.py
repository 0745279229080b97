"""SciPy's interface to the laws: arrays of parameters, `rv_continuous`, and `expect`."""
