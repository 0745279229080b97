"""Signal handlers, which may raise, or use the generator that a call is drawing from."""

import pytest

from words import KINDS


@pytest.mark.posix  # only a timer's signal can land while this thread holds the GIL
@pytest.mark.parametrize(
    "call",
    [
        "tt.stable(1.5, size=10**7, rng=rng, method='ziggurat')",
        "[tt.stable(1.5, size=20_000, rng=rng, method='ziggurat') for _ in range(1000)]",
        "tt.stable([1.5], size=10**6, rng=rng)",
        "tt.stable(1.5, low=np.arange(30_000), rng=rng)",
        "tt.stable(1.5, low=np.arange(3e6), rng=rng, method='staircase')",
        "tt.Transform(np.add).truncate(low=1).sample(10**6, rng=rng)",
    ],
)
@pytest.mark.parametrize(
    "kind", [*(f"np.random.{kind.__name__}" for kind in KINDS[:-1]), "tt.SHR3"]
)
def test_handlers_never_run_under_the_lock(call, kind, run_python):
    """A re-entrant lock says whether it is ours. Any other deadlocks, and the run times out."""
    source = f"""
import signal, numpy as np, tailtiles as tt
rng, held, busy = np.random.Generator({kind}(1)), [], []
lock = rng.bit_generator.lock
def checkpoint(*_):
    if busy: return
    busy.append(1)
    held.append(getattr(lock, "_is_owned", bool)())
    rng.random()
    busy.pop()
{call}
signal.signal(signal.SIGALRM, checkpoint)
signal.setitimer(signal.ITIMER_REAL, 2e-4, 2e-4)
{call}
signal.setitimer(signal.ITIMER_REAL, 0)
print(len(held) > 3, any(held))
"""
    assert run_python(source) == "True False"


@pytest.mark.parametrize(
    "call", ["law.tiling(1e-3)", "law.sample(method='ziggurat')", "law.log_mass"]
)
def test_ctrl_c_stops_a_set_up(call, run_python):
    """Waiting signals count as one, so the handler runs five times only if the set-up polls."""
    source = f"""
import interrupts, numpy as np, tailtiles as tt
law, seen = tt.Stable(1.5).truncate(intervals=np.linspace(1, 9, 20_000).reshape(-1, 2)), []
stopped = []
def count(_, frame):
    seen.append((frame.f_code, frame.f_lasti))
    if seen[-5:] == seen[-1:] * 5 and not stopped:
        stopped.append(True)
        raise KeyboardInterrupt
interrupts.press(handler=count, again=lambda: not stopped)
try:
    {call}
except KeyboardInterrupt:
    print(law.truncate(high=1.1).sample(rng=1) > 1)
"""
    assert run_python(source) == "True"
