"""The machines that one Linux x86-64 host can stand in for, each with a Python of its own.

They live in the folder that BCP_PLATFORMS names, and are kept from one run to the next.
"""

import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from subprocess import DEVNULL, PIPE, STDOUT, Popen

HOME = Path(os.environ.get("BCP_PLATFORMS", "~/.cache/bcp-platforms")).expanduser().absolute()
ROOT = Path(__file__).parents[2]

# clang-cl takes the paths through the C that MSVC takes. Its headers here are Wine's, of which one
# defines a function that clang has built in.
CLANG_CL = (
    "clang --driver-mode=cl --target=x86_64-pc-windows-msvc /std:c11 /O2 /MD /GS- "
    "/imsvc/usr/include/wine/wine/msvcrt /imsvc/usr/include/wine/wine/windows "
    "/D_InterlockedCompareExchange128=unused_exchange"
)


def run(*command, env=None, cwd=None, quiet=False):
    """What the command prints. A quiet one shows it only if it fails, which ends the program.

    The output goes through a pipe, as Python under Wine cannot write to a file that it inherits.
    """
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    streams = {"stdin": DEVNULL, "stdout": PIPE, "stderr": STDOUT}
    printed = b""
    with Popen(command, env=os.environ | {"PATH": path} | (env or {}), cwd=cwd, **streams) as child:
        while chunk := child.stdout.read1():
            printed += chunk
            print("" if quiet else chunk.decode(errors="replace"), end="", flush=True)
    if child.returncode:
        print(printed.decode(errors="replace") if quiet else "")
        raise SystemExit(f"exit code {child.returncode} from {' '.join(map(str, command))}")
    return printed.decode(errors="replace")


@dataclass(frozen=True)
class Machine:
    name: str
    python_version: str = "3.11"
    conda_platform: str = "linux-64"
    uv_platform: str = "x86_64-manylinux_2_28"
    wheel_platform: str = "linux_x86_64"
    compiler: str = "gcc"
    emulator: tuple[str, ...] = ()
    extras: tuple[str, ...] = ("--extra", "cluster")
    resolution: str = "highest"  # which versions of the dependencies it gets

    @property
    def folder(self):
        return HOME / self.name

    @property
    def prefix(self):
        return self.folder / "python"

    @property
    def executable(self):
        return self.prefix / "bin" / "python"

    @property
    def command(self):
        return self.prefix / "bin" / "bcp"

    @property
    def packages(self):
        return self.prefix / "lib" / f"python{self.python_version}" / "site-packages"

    @property
    def build_variables(self):
        headers = self.prefix / "include" / f"python{self.python_version}"
        return {
            "CC": self.compiler,
            "LDSHARED": f"{self.compiler} -shared -s",
            "CFLAGS": f"-I{headers}",
        }

    @property
    def variables(self):
        return {"PYTHONDONTWRITEBYTECODE": ""}  # an emulator is slow to compile each import

    def prepare(self):
        if not self.executable.exists():
            self.create()

    def create(self):
        where = "--prefix", self.prefix, "--platform", self.conda_platform
        what = "--channel", "conda-forge", f"python={self.python_version}", "pip"
        run("micromamba", "create", "--yes", "--quiet", *where, *what)

    def install(self, wheel):
        """uv fetches the dependencies for the machine, and its own pip installs the wheel."""
        self.prepare()
        fetch = (
            *("uv", "pip", "install", "--quiet", "--python", sys.executable),
            *("--target", self.packages, "--python-platform", self.uv_platform),
            *("--python-version", self.python_version, "--only-binary", ":all:"),
            *("--requirements", ROOT / "pyproject.toml"),
        )
        run(*fetch, *self.extras, "--resolution", self.resolution)
        run(*fetch, "--extra", "test")
        options = "--quiet", "--isolated", "--no-index", "--no-deps", "--force-reinstall"
        self.python("-m", "pip", "install", *options, wheel, cwd=HOME, quiet=True)

    def python(self, *arguments, **options):
        return run(*self.emulator, self.executable, *arguments, env=self.variables, **options)

    def bcp(self, *arguments, cwd):
        return self.python(self.command, *arguments, cwd=cwd)


class Windows(Machine):
    """Under Wine, and in a virtual environment, whose python.exe only starts the real one."""

    @property
    def executable(self):
        return self.folder / "venv" / "Scripts" / "python.exe"

    @property
    def command(self):
        return self.executable.with_name("bcp.exe")

    @property
    def packages(self):
        return self.folder / "venv" / "Lib" / "site-packages"

    @property
    def build_variables(self):
        python = self.prefix / "python3.dll"
        stack_probe = "-Wl,--undefined=___chkstk_ms,--defsym=__chkstk=___chkstk_ms"
        return {
            "CC": self.compiler,
            "LDSHARED": f"x86_64-w64-mingw32-gcc -shared -s -static {stack_probe} {python}",
            "CFLAGS": f"-I{self.prefix / 'include'}",
        }

    @property
    def variables(self):
        """Microsoft's own C runtime, no dialogs, and no debugger after a crash."""
        overrides = "ucrtbase=n,b;mscoree,mshtml,winemenubuilder.exe,winedbg.exe="
        return super().variables | {
            "WINEPREFIX": str(self.folder / "wine"),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": overrides,
            "LC_ALL": "C.UTF-8",  # for the names of files; the code page stays 1252
        }

    def create(self):
        super().create()
        shutil.rmtree(self.prefix / "lib")  # made for a Linux host, and Wine confuses it with Lib
        run("wine", "winecfg", "-v", "win10", env=self.variables)
        venv = "-m", "venv", self.folder / "venv"
        run("wine", self.prefix / "python.exe", *venv, env=self.variables)

    def bcp(self, *arguments, cwd):
        return run(*self.emulator, self.command, *arguments, env=self.variables, cwd=cwd)


LINUX = Machine("linux")
ARM = Machine(
    "arm",
    conda_platform="linux-aarch64",
    uv_platform="aarch64-manylinux_2_28",
    wheel_platform="linux_aarch64",
    compiler="aarch64-linux-gnu-gcc",
    emulator=("qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"),
)
WINDOWS = Windows(
    "windows",
    conda_platform="win-64",
    uv_platform="x86_64-pc-windows-msvc",
    wheel_platform="win_amd64",
    compiler=CLANG_CL,
    emulator=("wine",),
    extras=(),  # on Windows Dask waits for the clock to repeat a reading, which Wine's never does
)
NEWEST = Machine("newest", python_version="3.14")
OLDEST = Machine("oldest", resolution="lowest-direct")
