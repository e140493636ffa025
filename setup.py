"""Builds the C kernels. Everything else is in pyproject.toml."""

from setuptools import setup

setup(cffi_modules=[f"native/build.py:{name}" for name in ("paths", "covers", "proximal", "tours")])
