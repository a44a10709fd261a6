"""A Job Object: a process and all that it starts. Windows ends them when we close it or die, however we die."""

import _winapi
import ctypes
import os
import sys
import time
from collections.abc import Mapping, Sequence
from ctypes import byref, c_size_t, sizeof
from ctypes.wintypes import DWORD, HANDLE, LARGE_INTEGER, LPVOID, LPWSTR, WORD

assert sys.platform == "win32"

ENDED_BY_US = 1  # the exit code
_SECONDS_TO_END = 5.0  # a process that waits for a driver can outlast its termination
_SECONDS_BETWEEN_LOOKS = 0.001

# As in Windows' headers.
_JOB_BASIC_ACCOUNTING, _JOB_EXTENDED_LIMITS = 1, 9
_DIE_ON_UNHANDLED_EXCEPTION, _KILL_ON_JOB_CLOSE = 0x400, 0x2000
_ATTRIBUTE_HANDLE_LIST, _ATTRIBUTE_JOB_LIST = 0x20002, 0x2000D
_CREATE_UNICODE_ENVIRONMENT, _EXTENDED_STARTUPINFO_PRESENT = 0x400, 0x80000
_FAIL_CRITICAL_ERRORS = 1

_kernel32 = ctypes.WinDLL("kernel32", use_last_error=True)
_kernel32.CreateJobObjectW.restype = HANDLE


class _Limits(ctypes.Structure):  # JOBOBJECT_EXTENDED_LIMIT_INFORMATION
    _fields_ = (
        ("times", LARGE_INTEGER * 2), ("flags", DWORD), ("working_set", c_size_t * 2), ("processes", DWORD),
        ("affinity", c_size_t), ("classes", DWORD * 2), ("io", LARGE_INTEGER * 6), ("memory", c_size_t * 4),
    )  # fmt: skip


class _Accounting(ctypes.Structure):  # JOBOBJECT_BASIC_ACCOUNTING_INFORMATION
    _fields_ = (("times", LARGE_INTEGER * 4), ("faults", DWORD), ("total", DWORD), ("active", DWORD), ("ended", DWORD))


class _Startup(ctypes.Structure):  # STARTUPINFOEXW
    _fields_ = (
        ("size", DWORD), ("names", LPWSTR * 3), ("window", DWORD * 7), ("flags", DWORD), ("show", WORD * 2),
        ("reserved", LPVOID), ("streams", HANDLE * 3), ("attributes", LPVOID),
    )  # fmt: skip


class _Started(ctypes.Structure):  # PROCESS_INFORMATION
    _fields_ = (("process", HANDLE), ("thread", HANDLE), ("ids", DWORD * 2))


def _call(function: str, *arguments: object) -> int:
    if not (result := getattr(_kernel32, function)(*arguments)):
        raise ctypes.WinError(ctypes.get_last_error())
    return int(result)


class JobObject:
    def __init__(self) -> None:
        self._handle = HANDLE(_call("CreateJobObjectW", None, None))
        # A crash or a missing DLL must end a simulator, and not wait behind a dialog box. It inherits our error mode.
        limits = _Limits(flags=_KILL_ON_JOB_CLOSE | _DIE_ON_UNHANDLED_EXCEPTION)
        _call("SetInformationJobObject", self._handle, _JOB_EXTENDED_LIMITS, byref(limits), sizeof(limits))
        _kernel32.SetErrorMode(_kernel32.GetErrorMode() | _FAIL_CRITICAL_ERRORS)

    def start(self, program: str, line: str, directory: str, env: Mapping[str, str], streams: Sequence[int]) -> int:
        """Returns the handle of a process that is in the job from its first instant, which `subprocess` cannot do."""
        for stream in streams:
            os.set_handle_inheritable(stream, True)
        inherited = (HANDLE * len(streams))(*streams)
        attributes = {_ATTRIBUTE_HANDLE_LIST: inherited, _ATTRIBUTE_JOB_LIST: self._handle}
        size, started = c_size_t(), _Started()
        _kernel32.InitializeProcThreadAttributeList(None, len(attributes), 0, byref(size))  # fails, and says the size
        table = ctypes.create_string_buffer(size.value)
        _call("InitializeProcThreadAttributeList", table, len(attributes), 0, byref(size))
        try:
            for key, value in attributes.items():
                where = (byref(value), c_size_t(sizeof(value)))
                _call("UpdateProcThreadAttribute", table, 0, c_size_t(key), *where, None, None)
            startup = _Startup(sizeof(_Startup), streams=inherited, attributes=ctypes.addressof(table))
            startup.flags = _winapi.STARTF_USESTDHANDLES
            # A console of its own, unseen: no window opens, and our Ctrl-C or Ctrl-Break is not taken for its failure.
            flags = _winapi.CREATE_NO_WINDOW | _CREATE_UNICODE_ENVIRONMENT | _EXTENDED_STARTUPINFO_PRESENT
            _call(
                "CreateProcessW", program, ctypes.create_unicode_buffer(line), None, None, True, flags,
                _environment_block(env), directory, byref(startup), byref(started),
            )  # fmt: skip
        finally:
            _kernel32.DeleteProcThreadAttributeList(table)
        _winapi.CloseHandle(started.thread)
        return int(started.process)

    def end(self) -> None:
        """Waits until they are gone, since their files cannot be moved or deleted before."""
        _kernel32.TerminateJobObject(self._handle, ENDED_BY_US)
        deadline = time.monotonic() + _SECONDS_TO_END
        while self._active() and time.monotonic() < deadline:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        _kernel32.CloseHandle(self._handle)

    def _active(self) -> int:
        count = _Accounting()
        _call("QueryInformationJobObject", self._handle, _JOB_BASIC_ACCOUNTING, byref(count), sizeof(count), None)
        return int(count.active)


def _environment_block(env: Mapping[str, str]) -> "ctypes.Array[ctypes.c_wchar]":
    """Windows wants it sorted, and each name once, whatever its case. The later one counts."""
    entries = {name.upper(): f"{name}={value}\0" for name, value in env.items()}
    return ctypes.create_unicode_buffer("".join(entries[name] for name in sorted(entries)))
