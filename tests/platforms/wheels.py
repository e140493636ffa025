"""Builds a machine's wheel from a source distribution, and keeps it in dist/."""

import shutil
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.platforms.machines import ROOT, WINDOWS, run

DIST = ROOT / "dist"

quietly = partial(run, quiet=True)


def build_wheel(machine):
    machine.prepare()
    with TemporaryDirectory() as scratch:
        sdist, source, built, done = (Path(scratch, name) for name in "abcd")
        build = sys.executable, "-m", "build", "--no-isolation", "--outdir"
        quietly(*build, sdist, "--sdist", ROOT)
        shutil.unpack_archive(only(sdist), source)
        platform = f"--config-setting=--build-option=--plat-name={machine.wheel_platform}"
        quietly(*build, built, "--wheel", platform, only(source), env=machine.build_variables)
        done.mkdir()
        if machine is WINDOWS:
            rename_extensions(only(built), done)
        else:  # this tags it with the oldest glibc that it runs on
            quietly("auditwheel", "repair", "--wheel-dir", done, only(built))
        DIST.mkdir(exist_ok=True)
        return Path(shutil.copy(only(done), DIST))


def rename_extensions(wheel, destination):
    """setuptools names them for the system that it runs on."""
    with TemporaryDirectory() as unpacked:
        quietly("wheel", "unpack", "--dest", unpacked, wheel)
        for extension in list(Path(unpacked).rglob("_native.abi3.so")):
            extension.rename(extension.with_name("_native.pyd"))
        quietly("wheel", "pack", "--dest-dir", destination, only(Path(unpacked)))


def only(folder):
    (entry,) = folder.iterdir()
    return entry
