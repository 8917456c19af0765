"""Which native library suits this machine. The build backend runs this file too, so it imports no other of ours."""

import ctypes
import platform
import subprocess
import sys
from pathlib import Path

LIBRARY_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")


def library_name(uses_avx2: bool) -> str:
    return f"libsurrogate{'-avx2' if uses_avx2 else ''}{LIBRARY_SUFFIX}"


def has_avx2() -> bool:
    """Whether the processor has AVX2, and the instructions that came with it (x86-64-v3)."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return False
    if sys.platform == "win32":
        avx2_feature = 40
        return bool(ctypes.windll.kernel32.IsProcessorFeaturePresent(avx2_feature))
    if sys.platform == "darwin":
        answer = subprocess.run(["/usr/sbin/sysctl", "-n", "hw.optional.avx2_0"], capture_output=True)
        return answer.stdout.strip() == b"1"
    try:
        return {"avx2", "bmi1", "bmi2", "fma", "movbe"} <= set(Path("/proc/cpuinfo").read_text().split())
    except OSError:
        # Some sandboxes hide the file. Nearly every processor in use has them.
        return True
