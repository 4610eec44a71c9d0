"""Derives cffi's declarations and the Python enums from the public headers, at build time."""
import atexit
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from cffi import FFI

ROOT = Path(__file__).resolve().parents[2]
HEADERS = ["mcptt/mcptt.h", "mcptt/host.h"]


def release() -> str:
    project = ROOT / "meson.build"
    if not project.exists():
        raise SystemExit("This package is built from libmcptt's source tree; it cannot be moved.")
    return str(re.findall(r"\bversion: '(.+?)'", project.read_text())[0])


def has_libcrypto() -> bool:
    command = [os.environ.get("PKG_CONFIG", "pkg-config"), "--exists", "libcrypto >= 3.0"]
    return bool(shutil.which(command[0])) and subprocess.run(command).returncode == 0


def declarations() -> str:
    """The bound headers with their includes, without comments or anything for the preprocessor."""
    seen = set()

    def expand(name: str) -> str:
        if name in seen:
            return ""
        seen.add(name)
        text = (ROOT / "include" / name).read_text()
        text = re.sub(r"/\*.*?\*/|#ifdef __cplusplus.*?#endif", "", text, flags=re.DOTALL)
        if name == "mcptt/protect.h" and not has_libcrypto():
            text = re.sub(r"^(?!typedef)\w[\w *]*\([^;]*;", "", text, flags=re.MULTILINE)
        return re.sub(r"^#(?:include <(mcptt/.+)>|.*)", lambda m: expand(m[1]) if m[1] else "",
                      text, flags=re.MULTILINE)

    return "".join(map(expand, HEADERS))


def enum_class(tag: str, body: str, source: str) -> str:
    members = re.findall(r"(\w+) =\s+([^,\n]+)", body)
    prefix = os.path.commonprefix([name for name, _ in members]).rpartition("_")[0] + "_"
    lines = [f"class {tag.title().replace('_', '')}(enum.{'Flag' if '<<' in body else 'Enum'}):",
             f'    """enum mcptt_{tag}"""', ""]
    lines += [f"    {name.removeprefix(prefix)} = {value.strip()}" for name, value in members]
    for function in re.findall(rf"(\w+_name)\(mcptt_{tag} \w+\)", source):
        lines += ["", "    def __str__(self) -> str:",
                  f"        return str(ffi.string(lib.{function}(self.value)).decode())"]
    return "\n".join(lines)


def enums_module() -> str:
    """Source text rather than classes made on import, so that type checkers see the members."""
    source = declarations()
    classes = [enum_class(tag, body, source)
               for tag, body in re.findall(r"enum mcptt_(\w+) \{(.*?)\}", source, re.DOTALL)]
    head = '"""Generated from the C headers."""\nimport enum\n\nfrom ._native import ffi, lib'
    names = re.findall(r"class (\w+)", "".join(classes))
    return "\n\n\n".join([f"{head}\n\n__all__ = {names}", *classes]) + "\n"


def pkg_config(option: str) -> list[str]:
    command = [os.environ.get("PKG_CONFIG", "pkg-config"), option, "libosip2", "libxml-2.0",
               *(["libcrypto"] if has_libcrypto() else [])]
    try:
        return shlex.split(subprocess.check_output(command, text=True))
    except (OSError, subprocess.CalledProcessError) as error:
        raise SystemExit("mcptt needs pkg-config and the headers of osip2 and libxml2 "
                         f"(Debian: pkg-config libosip2-dev libxml2-dev): {error}")


def code_page_tables() -> str:
    """Generates the one source file that is not in lib/, and returns its path."""
    directory = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, directory, ignore_errors=True)
    path = os.path.join(directory, "code_page_tables.c")
    subprocess.run([sys.executable, str(ROOT / "lib/document/code_pages.py"), path], check=True)
    return path


def extension() -> FFI:
    def files(pattern: str) -> list[str]:
        return sorted(map(str, ROOT.glob(pattern)))

    ffi = FFI()
    ffi.cdef(declarations())
    ffi.set_source(
        "mcptt._native", "".join(f"#include <{name}>\n" for name in HEADERS),
        sources=[file for file in files("lib/**/*.c")
                 if has_libcrypto() or Path(file).parent.name != "protect"] + [code_page_tables()],
        depends=files("lib/**/*.h") + files("include/**/*.h") + files("meson.build"),
        include_dirs=[str(ROOT / "include"), str(ROOT / "lib")],
        define_macros=[("MCPTT_RELEASE", f'"{release()}"')],
        # Hidden, so that no name clashes with another extension's, or with an installed libmcptt.
        extra_compile_args=["-std=c11", "-fvisibility=hidden", *pkg_config("--cflags")],
        extra_link_args=pkg_config("--libs"))
    return ffi
