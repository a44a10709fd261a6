"""The closing of a console window on Windows, which no signal handler is given time to answer."""

import ctypes
import signal
import sys
import threading
from ctypes.wintypes import BOOL, DWORD
from functools import cache

assert sys.platform == "win32"

_CLOSE_EVENT = 2

was_closed = threading.Event()


def _on_event(event: int) -> bool:
    """Windows calls it in a new thread, and ends the process when it returns, or after five seconds."""
    if event == _CLOSE_EVENT and callable(signal.getsignal(signal.SIGBREAK)):
        was_closed.set()
        signal.raise_signal(signal.SIGBREAK)
        threading.Event().wait()  # for the main thread to exit
    return False


@cache  # which also keeps the callback alive
def break_on_close() -> object:
    """From now on, closing the window is a SIGBREAK whose handler has some seconds."""
    callback = ctypes.WINFUNCTYPE(BOOL, DWORD)(_on_event)
    ctypes.windll.kernel32.SetConsoleCtrlHandler(callback, True)
    return callback
