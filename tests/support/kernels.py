"""Finds compiled kernels that no longer match their source, which they would silently shadow."""

import re
from importlib.machinery import EXTENSION_SUFFIXES

_CIMPORT = re.compile(r"^from (parsewood[\w.]*) cimport", re.MULTILINE)


def stale_kernels(package):
    """The binaries that are older than their source, or whose source is gone."""
    if not any(package.rglob("*.pxd")):  # An installed copy, which nobody edits.
        return []
    binaries = (path for path in package.rglob("*") if path.name.endswith(EXTENSION_SUFFIXES[0]))
    return sorted(
        binary
        for binary in binaries
        if not binary.name.startswith("_") and _is_stale(binary, package)
    )


def _is_stale(binary, package):
    source = binary.with_name(binary.name.partition(".")[0] + ".py")
    inputs = [source, source.with_suffix(".pxd")]
    for path in inputs:  # Grows by the declarations of each kernel that is cimported.
        if not path.exists() or path.stat().st_mtime > binary.stat().st_mtime:
            return True
        for module in _CIMPORT.findall(path.read_text("utf-8")):
            declarations = package.parent.joinpath(*module.split(".")).with_suffix(".pxd")
            if declarations not in inputs:
                inputs.append(declarations)
    return False
