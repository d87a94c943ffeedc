"""How much memory the process uses, by whatever means the system has."""

from __future__ import annotations

import os
import sys
from typing import NamedTuple


class Usage(NamedTuple):
    """In bytes."""

    resident: int
    mapped: int = 0  # the address space in use, 0 where it is not known


def usage() -> Usage:
    if sys.platform == "emscripten":  # it is not known there, and running out raises `MemoryError`
        return Usage(0)
    if sys.platform == "win32":
        return Usage(_working_set())
    try:
        with open("/proc/self/statm", "rb", buffering=0) as figures:
            mapped, resident = figures.read(128).split()[:2]
    except OSError:
        import resource

        # Only the peak is known here. It counts bytes on macOS and kilobytes on the BSDs.
        return Usage(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
    page = os.sysconf("SC_PAGE_SIZE")
    return Usage(int(resident) * page, int(mapped) * page)


def address_space() -> int | None:
    """The cap that `ulimit -v`, `ulimit -d` or a 32-bit address puts on the process, if any."""
    caps = [] if sys.maxsize > 2**32 else [2**31]
    if sys.platform != "win32" and sys.platform != "emscripten":
        import resource

        limits = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
        caps += [limit for limit in limits if limit != resource.RLIM_INFINITY]
    return min(caps, default=None)


if sys.platform == "win32":

    def _working_set() -> int:
        import ctypes

        # PROCESS_MEMORY_COUNTERS: two 32-bit counts, then eight sizes, of which the second is the working set.
        class Counters(ctypes.Structure):
            _fields_ = (("counts", ctypes.c_uint32 * 2), ("sizes", ctypes.c_size_t * 8))

        counters = Counters()
        this_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.K32GetProcessMemoryInfo(this_process, ctypes.byref(counters), ctypes.sizeof(counters))
        return int(counters.sizes[1])
