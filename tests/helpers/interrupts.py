"""Ctrl-C, for a test's own interpreter. Windows has no timer signal, so a thread presses it."""

import signal
import threading
import time


def press(when=lambda: True, handler=signal.default_int_handler, again=lambda: False):
    """Once the condition holds, and then every millisecond while `again` does."""

    def wait_and_press():
        while not when():
            time.sleep(1e-3)
        signal.raise_signal(signal.SIGINT)
        while again():
            time.sleep(1e-3)
            signal.raise_signal(signal.SIGINT)

    signal.signal(signal.SIGINT, handler)  # a process in the background starts by ignoring it
    threading.Thread(target=wait_and_press, daemon=True).start()
