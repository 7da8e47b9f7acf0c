"""The platforms that kernels can be built for, each at the oldest release that they run on."""

import platform
import sys
import sysconfig
from typing import NamedTuple

FROM_ANY_SYSTEM = frozenset({"memset", "memcpy", "memmove", "exp", "log", "floor", "ceil", "sqrt"})


class BuildError(Exception):
    """Its message is one sentence for the person who is installing."""


class Platform(NamedTuple):
    wheel: str
    """The wheel's platform tag."""
    llvm: str
    zig: str
    suffix: str
    linking: tuple[str, ...] = ()
    provided: frozenset[str] = FROM_ANY_SYSTEM
    """All that a library may call. Anything else means that a kernel allocates."""


def _linux(chip: str, libc: str) -> Platform:
    tag, release = ("manylinux_2_17", ".2.17") if libc == "gnu" else ("musllinux_1_2", "")
    triple = f"{chip}-linux-{libc}"
    # Only here would the linker let a symbol be missing.
    return Platform(f"{tag}_{chip}", triple, triple + release, ".so", ("-Wl,-z,defs",))


def _macos(chip: str, name: str) -> Platform:
    triples = f"{name}-apple-macosx11.0", f"{chip}-macos.11.0"
    provided = FROM_ANY_SYSTEM | {"memset_pattern16"}  # which LLVM may put in place of a loop
    return Platform(f"macosx_11_0_{name}", *triples, ".dylib", provided=provided)


def _windows(chip: str, name: str) -> Platform:
    return Platform(f"win_{name}", f"{chip}-w64-windows-gnu", f"{chip}-windows-gnu", ".dll")


PLATFORMS = {
    ("glibc", "x86_64"): _linux("x86_64", "gnu"),
    ("glibc", "aarch64"): _linux("aarch64", "gnu"),
    ("musl", "x86_64"): _linux("x86_64", "musl"),
    ("musl", "aarch64"): _linux("aarch64", "musl"),
    ("darwin", "x86_64"): _macos("x86_64", "x86_64"),
    ("darwin", "arm64"): _macos("aarch64", "arm64"),
    ("win32", "amd64"): _windows("x86_64", "amd64"),
    ("win32", "arm64"): _windows("aarch64", "arm64"),
}


def tagged(tag: str) -> Platform:
    tags = {kind.wheel: kind for kind in PLATFORMS.values()}
    if tag not in tags:
        raise BuildError(f"There is no platform {tag!r}. The tags are {', '.join(tags)}.")
    return tags[tag]


def this_platform() -> Platform:
    """That of the interpreter, which under emulation is not that of the hardware."""
    system, machine = sys.platform, platform.machine().lower()
    if system == "win32":  # where `platform.machine` reports the hardware
        machine = sysconfig.get_platform().removeprefix("win-")
    elif system == "linux":
        system = "glibc" if platform.libc_ver()[0] == "glibc" else "musl"
    if (system, machine) in PLATFORMS and sys.maxsize > 2**32:
        return PLATFORMS[system, machine]
    raise BuildError(
        "It takes 64-bit Python on Linux, macOS or Windows, on an x86-64 or Arm processor, and "
        f"this is {sys.maxsize.bit_length() + 1}-bit Python on {sys.platform}, on {machine}."
    )
