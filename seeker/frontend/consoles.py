"""What a stream can show."""

import sys
from typing import Any, TextIO

_VIRTUAL_TERMINAL_PROCESSING = 4


def console_options(file: TextIO | None) -> dict[str, Any]:
    """For rich, which would judge any stream on Windows by standard output, and as it happens to be set."""
    plain = {"color_system": None, "force_interactive": False} if file and _lacks_escape_codes(file) else {}
    return {"legacy_windows": False} | plain


def _lacks_escape_codes(file: TextIO) -> bool:
    """Of a Windows console, after asking it to take them. A legacy console refuses, and so does NUL."""
    if sys.platform == "win32" and file.isatty():
        import ctypes.wintypes
        import msvcrt

        kernel32, mode = ctypes.windll.kernel32, ctypes.wintypes.DWORD()
        try:
            handle = ctypes.wintypes.HANDLE(msvcrt.get_osfhandle(file.fileno()))
        except OSError:  # an editor's own console, as in IDLE
            return True
        return not (
            kernel32.GetConsoleMode(handle, ctypes.byref(mode))
            and kernel32.SetConsoleMode(handle, mode.value | _VIRTUAL_TERMINAL_PROCESSING)
        )
    return False
