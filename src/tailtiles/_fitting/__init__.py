"""Maximum likelihood for exact, censored and truncated data.

`estimate.py` leads a call through four folders, each of which uses only those before it: `data/`
reads the observations, `likelihood/` scores a law, `search/` finds the highest peak, and `result/`
says how far that peak can be trusted.
"""
