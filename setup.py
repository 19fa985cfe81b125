"""Lets pip build the package: CMake compiles its core and its plugins."""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
# setuptools would otherwise work in build/, beside CMake's own files.
BUILD = ROOT / "build-wheel"


def version() -> str:
    project = (ROOT / "CMakeLists.txt").read_text(encoding="utf-8")
    return str(re.findall(r"project\(pathwise VERSION (\S+)", project)[0])


def job_count() -> str:
    """Unless CMake's variable says otherwise: a job per core, and 1.5 GB for each."""
    room = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 1_500_000_000
    jobs = max(1, min(len(os.sched_getaffinity(0)), room))
    return os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(jobs))


class BuildWithCMake(build_ext):
    def build_extension(self, ext: Extension) -> None:
        if shutil.which("cmake") is None:
            raise SystemExit("pathwise needs CMake and a compiler; see docs/guides/python.md")
        generator = ["-G", "Ninja"] if shutil.which("ninja") else []
        self.spawn([
            "cmake", "--fresh", "-S", str(ROOT), "-B", str(BUILD), *generator,
            "-DPATHWISE_TESTS=OFF", "-DPATHWISE_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}",
            *shlex.split(os.environ.get("CMAKE_ARGS", "")),
        ])
        self.spawn([
            "cmake", "--build", str(BUILD), "--target", "pathwise_python",
            "--parallel", job_count(),
        ])
        self.install_into(Path(self.get_ext_fullpath(ext.name)).resolve().parents[1])

    def copy_extensions_to_source(self) -> None:
        """For pip install --editable."""
        self.install_into(ROOT / "python" / "pathwise")

    def install_into(self, package: Path) -> None:
        self.spawn([
            "cmake", "--install", str(BUILD), "--component", "python", "--strip",
            "--prefix", str(package),
        ])


setup(
    version=version(),
    package_dir={"": "python"},
    packages=["pathwise", "pathwise.lib"],
    package_data={"pathwise": ["py.typed"], "pathwise.lib": ["*.pyi"]},
    ext_modules=[Extension("pathwise.lib._core", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
    options={"build": {"build_base": f"{BUILD.name}/setuptools"}},
)
