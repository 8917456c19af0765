"""The build backend (PEP 517). It compiles src/Native with the .NET SDK and packs it with the Python sources.

It has two settings, given as in `python3 -m build -C cpu=any`:

cpu            `any` leaves out AVX2, so that the wheel runs on every x64 processor. It is then slower.
configuration  the .NET build to compile from. Default: Release.
"""

import base64
import hashlib
import platform
import runpy
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
import zipfile
from pathlib import Path
from xml.etree import ElementTree

PROJECT = Path(__file__).resolve().parents[1]
PACKAGE = PROJECT / "src" / "surrogate"
REPOSITORY = PROJECT.parent


class UnsupportedOperation(Exception):
    """Tells a build tool that there is no source archive."""


def build_sdist(sdist_directory: str, config_settings: dict[str, str] | None = None) -> str:
    raise UnsupportedOperation("The package is built from a whole clone, so it has no source archive. Add --wheel.")


def build_wheel(
    wheel_directory: str, config_settings: dict[str, str] | None = None, metadata_directory: str | None = None
) -> str:
    settings = config_settings or {}
    if settings.get("cpu", "any") != "any":
        raise SystemExit("The setting cpu can only be 'any'. Leave it out to use the instructions of this processor.")

    machine = runpy.run_path(str(PACKAGE / "_machine.py"))
    uses_avx2 = "cpu" not in settings and machine["has_avx2"]()
    version = ElementTree.parse(REPOSITORY / "Directory.Build.props").findtext(".//Version", "")
    tag = f"py3-none-{platform_tag()}"
    info = f"surrogate-{version}.dist-info"

    files = {f"surrogate/{path.name}": path.read_bytes() for path in sorted(PACKAGE.glob("*.py"))}
    files["surrogate/py.typed"] = b""
    files[f"surrogate/{machine['library_name'](uses_avx2)}"] = compile_library(
        settings.get("configuration", "Release"), uses_avx2, machine["LIBRARY_SUFFIX"]
    )
    files[f"{info}/licenses/LICENSE"] = (REPOSITORY / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = metadata(version).encode()
    files[f"{info}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: native_wheel\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    )
    files[f"{info}/RECORD"] = ("".join(map(record_line, files.items())) + f"{info}/RECORD,,\n").encode()

    name = f"surrogate-{version}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def compile_library(configuration: str, uses_avx2: bool, suffix: str) -> bytes:
    dotnet = shutil.which("dotnet")
    if dotnet is None:
        raise SystemExit("Building the wheel needs the .NET 10 SDK, and dotnet is not on PATH. Installing it does not.")

    with tempfile.TemporaryDirectory() as folder:
        command = [dotnet, "publish", "src/Native", "--configuration", configuration, "--output", folder]
        command += ["-p:RunAnalyzers=false", "-nodeReuse:false", f"-p:UsesAvx2={uses_avx2}"]
        if subprocess.run(command, cwd=REPOSITORY).returncode != 0:
            raise SystemExit("The native library did not compile. docs/install.md lists the tools that it needs.")
        return Path(folder, f"Surrogate.Native{suffix}").read_bytes()


def platform_tag() -> str:
    # A universal Python names two processors, and the library is for one.
    if sys.platform == "darwin":
        return f"macosx_12_0_{platform.machine()}"
    return sysconfig.get_platform().replace("-", "_").replace(".", "_")


def metadata(version: str) -> str:
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = [
        "Metadata-Version: 2.1",
        f"Name: {project['name']}",
        f"Version: {version}",
        f"Summary: {project['description']}",
        f"License: {project['license']}",
        f"Requires-Python: {project['requires-python']}",
    ]
    for extra, requirements in project["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += [f'Requires-Dist: {requirement}; extra == "{extra}"' for requirement in requirements]
    return "\n".join(lines) + "\n"


def record_line(file: tuple[str, bytes]) -> str:
    path, content = file
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{path},sha256={digest},{len(content)}\n"
