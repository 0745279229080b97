"""The law of a user's own map: that of f(U, V), for independent uniform U and V.

Nothing is known of f but its values. `user_map.py` calls f, and `probe/` finds how far it can be
trusted. On that rest `tiles/`, for draws, and `probabilities/`, for the distribution functions.
`ziggurat.py` uses both, and `transform.py` has the public class. What cannot be had to the promised
accuracy is refused, with the errors of `refusals.py`.
"""
