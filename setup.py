"""Compiles each module that has a .pxd beside it. All else is in pyproject.toml."""

import multiprocessing
import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

# "strict" makes a failed compile an error. "checked" also adds bounds checks and AddressSanitizer.
BUILD = os.environ.get("PARSEWOOD_BUILD")
CHECKED = BUILD == "checked"
BUILD_DIR = "build/checked" if CHECKED else "build"
SANITIZE = ["-fsanitize=address", "-fno-omit-frame-pointer"]
# Cython's support code, compiled once instead of into each kernel.
RUNTIME = Path("parsewood/parsers/core/_runtime.c")


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        extra_compile_args=["-O1", "-g", *SANITIZE]
        if CHECKED
        else ["-O2", "-ftree-vectorize", "-g0"],
        extra_link_args=SANITIZE if CHECKED else [],
    )


class BuildAllOrNone(build_ext):
    """Without a C compiler the kernels run as plain Python. A mix of the two cannot be imported."""

    def run(self) -> None:
        # Set here, since an editable install forgets the options that `setup` gives this command.
        self.parallel = self.parallel or os.cpu_count()
        try:
            super().run()
        except (CCompilerError, ExecError, PlatformError) as error:
            if BUILD:
                raise
            for kernel in self.extensions:
                Path(self.build_lib, self.get_ext_filename(kernel.name)).unlink(missing_ok=True)
            self.extensions = self.distribution.ext_modules = []
            self.warn(f"The kernels were not compiled, so parsing will be far slower: {error}")


kernels = [extension(pxd.with_suffix(".py")) for pxd in sorted(Path("parsewood").rglob("*.pxd"))]
runtime = extension(RUNTIME)
extensions = cythonize(
    [*kernels, runtime],
    build_dir=f"{BUILD_DIR}/cython",
    shared_utility_qualified_name=runtime.name,
    # Any other start method would run this script again in each process.
    nthreads=os.cpu_count() if multiprocessing.get_start_method() == "fork" else 0,
    compiler_directives={
        "language_level": 3,
        "annotation_typing": False,
        "auto_pickle": False,
        "boundscheck": CHECKED,
        "initializedcheck": CHECKED,
        "wraparound": False,
        "cdivision": True,
    },
)

setup(
    ext_modules=extensions,
    cmdclass={"build_ext": BuildAllOrNone},
    options={"build": {"build_base": BUILD_DIR}},
)
