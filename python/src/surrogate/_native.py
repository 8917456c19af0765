"""Calls the native library. src/Native/Exports.cs is the other side."""

import ctypes
import functools
import json
import os
from pathlib import Path
from typing import Any

from . import _machine
from ._errors import InputError, SurrogateError

# Python attends to Ctrl-C only between calls, so a long wait is made of short ones.
WAIT_MILLISECONDS = 50
LONGEST_REQUEST = 2**31 - 2**10


@functools.cache
def _load() -> tuple[ctypes.CDLL, int]:
    """The library, and the process that started it. It waits for the first call, so that an import is safe to fork."""
    path = Path(__file__).with_name(_machine.library_name(uses_avx2=True))
    if not path.exists():
        path = path.with_name(_machine.library_name(uses_avx2=False))
    elif not _machine.has_avx2():
        # The library would end the process.
        raise SurrogateError("this wheel needs a processor with AVX2; build one here, or elsewhere with -C cpu=any")

    try:
        library = ctypes.CDLL(str(path))
    except OSError as error:
        raise SurrogateError(f"the native library does not load; build the wheel on this system ({error})") from error

    library.surrogate_start.argtypes = [ctypes.c_char_p, ctypes.c_int]
    library.surrogate_start.restype = ctypes.c_void_p
    library.surrogate_wait.argtypes = [ctypes.c_void_p, ctypes.c_int]
    library.surrogate_wait.restype = ctypes.c_int64
    library.surrogate_read.argtypes = [ctypes.c_void_p, ctypes.c_void_p]
    library.surrogate_read.restype = None
    library.surrogate_close.argtypes = [ctypes.c_void_p]
    library.surrogate_close.restype = None
    return library, os.getpid()


def call(request: bytes) -> tuple[dict[str, Any], memoryview]:
    """The reply's first line, and its body. Other threads run meanwhile, since ctypes releases the GIL."""
    library, process = _load()
    if process != os.getpid():
        # The library's threads do not survive a fork, and it would wait for them forever.
        raise SurrogateError(
            "this process was forked from one that had called Surrogate; give all the systems to one call, "
            'which uses every core, or start processes with multiprocessing.get_context("spawn")'
        )
    if len(request) > LONGEST_REQUEST:
        raise InputError("the input is over the limit of 2 GiB; give it in parts, or as a file")

    handle = library.surrogate_start(request, len(request))
    if not handle:
        raise SurrogateError("there is not enough memory")
    try:
        while (length := library.surrogate_wait(handle, WAIT_MILLISECONDS)) < 0:
            pass
        reply = bytearray(length)
        library.surrogate_read(handle, ctypes.byref(ctypes.c_char.from_buffer(reply)))
    finally:
        library.surrogate_close(handle)

    start = reply.index(b"\n") + 1
    return json.loads(reply[:start]), memoryview(reply)[start:]
