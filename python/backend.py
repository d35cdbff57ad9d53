"""The build backend that pyproject.toml names: CMake compiles, and this packs the result."""

import base64
import hashlib
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = (
    "CMakeLists.txt LICENSE README.md pyproject.toml ann cmake detector docs patchmatch python src"
)


def _name() -> str:
    version = re.findall(r"project\(copymove VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())
    return f"copymove-{version[0]}"


def _metadata() -> str:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = [
        "Metadata-Version: 2.1",
        f"Name: {project['name']}",
        f"Version: {_name().partition('-')[2]}",
        f"Summary: {project['description']}",
        f"License: {project['license']['text']}",
        f"Requires-Python: {project['requires-python']}",
        *(f"Requires-Dist: {need}" for need in project["dependencies"]),
        "Description-Content-Type: text/markdown",
    ]
    return "\n".join(lines) + "\n\n" + Path(ROOT, project["readme"]).read_text(encoding="utf-8")


def _compile(build: Path) -> None:
    """CMAKE_ARGS in the environment is passed on, as other backends do."""
    options = ["-DCOPYMOVE_PYTHON_MODULE=ON", f"-DPython_EXECUTABLE={sys.executable}"]
    options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
    subprocess.run(["cmake", "-S", ROOT, "-B", build, *options], check=True)
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(min(os.cpu_count() or 1, 8))
    subprocess.run(["cmake", "--build", build, "--parallel", jobs], check=True)


def _pack(path: Path, files: dict[str, bytes], record: str) -> None:
    lines = [f"{record},,\n"]
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        lines.append(f"{name},sha256={digest},{len(content)}\n")
    with zipfile.ZipFile(path, "w") as wheel:
        for name, content in {**files, record: "".join(lines).encode()}.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if "/scripts/" in name else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)


def build_editable(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    raise SystemExit(
        "copymove is compiled, so pip install -e does not work. Install it without -e, or run "
        f"./run python after each change and set PYTHONPATH={ROOT / 'build/python'}"
    )


def prepare_metadata_for_build_wheel(
    metadata_directory: str, config_settings: object = None
) -> str:
    folder = Path(metadata_directory, f"{_name()}.dist-info")
    folder.mkdir()
    (folder / "METADATA").write_text(_metadata(), encoding="utf-8")
    return folder.name


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    path = Path(wheel_directory, f"{_name()}-{tag}.whl")
    # Within the source, so that a compiler cache sees the same paths as in any other build.
    with tempfile.TemporaryDirectory(prefix="build-wheel-", dir=ROOT) as scratch:
        build = Path(scratch)
        _compile(build)
        info = f"{_name()}.dist-info"
        package = sorted((build / "python/copymove").iterdir())
        tags = f"Wheel-Version: 1.0\nGenerator: copymove\nRoot-Is-Purelib: false\nTag: {tag}\n"
        files = {
            **{f"copymove/{file.name}": file.read_bytes() for file in package},
            f"{_name()}.data/scripts/copymove": (build / "copymove").read_bytes(),
            f"{info}/LICENSE": (ROOT / "LICENSE").read_bytes(),
            f"{info}/METADATA": _metadata().encode(),
            f"{info}/WHEEL": tags.encode(),
        }
    _pack(path, files, f"{info}/RECORD")
    return path.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    path = Path(sdist_directory, f"{_name()}.tar.gz")
    with tempfile.TemporaryDirectory() as scratch, tarfile.open(path, "w:gz") as archive:
        Path(scratch, "PKG-INFO").write_text(_metadata(), encoding="utf-8")
        archive.add(Path(scratch, "PKG-INFO"), f"{_name()}/PKG-INFO")
        for source in SOURCES.split():
            archive.add(ROOT / source, f"{_name()}/{source}")
    return path.name
