"""Compile kernels into libraries: ``python -m nx_labeltsp.solver.native.building [MODULE ...]``.

numba turns the Python into LLVM's code, llvmlite optimises that for the plainest processor of
this kind, and the linker in the ziglang package makes the library. So no compiler has to be on
the machine, and the library needs neither numba nor any particular Python.
"""

import importlib
import itertools
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple

from .kernels import LIBRARIES, Array, Fields, Kernel, Layout, entries_of, library_path

PACKAGE = Path(__file__).parents[2]

FROM_THE_SYSTEM = {"memset", "memcpy", "memmove", "exp", "log", "floor", "ceil", "sqrt"}
"""All that a library may call. Anything else means that a kernel allocates."""

RUNTIME = """
define void @NRT_incref(ptr %memory) alwaysinline { ret void }
define void @NRT_decref(ptr %memory) alwaysinline { ret void }
declare void @llvm.trap()
define void @numba_gil_ensure(ptr %state) alwaysinline { call void @llvm.trap() unreachable }
"""
"""In place of numba's own. Kernels have no arrays whose references need counting. The last is the
first step in reporting an exception, which the optimiser cannot always see that none raises."""


class BuildError(Exception):
    """Its message is one sentence for the person who is installing."""


class Platform(NamedTuple):
    llvm: str
    zig: str
    wheel: str
    """The wheel's platform tag."""


def target() -> Platform:
    """This machine's kind, at the oldest release of its system that the libraries run on."""
    machine = platform.machine().lower()
    chip = {"amd64": "x86_64", "arm64": "aarch64"}.get(machine, machine)
    if chip in ("x86_64", "aarch64") and sys.maxsize > 2**32:
        if sys.platform == "linux" and platform.libc_ver()[0] == "glibc":
            return Platform(f"{chip}-linux-gnu", f"{chip}-linux-gnu.2.17", f"manylinux_2_17_{chip}")
        if sys.platform == "linux":
            return Platform(f"{chip}-linux-musl", f"{chip}-linux-musl", f"musllinux_1_2_{chip}")
        if sys.platform == "darwin":
            llvm = f"{machine}-apple-macosx11.0"
            return Platform(llvm, f"{chip}-macos.11.0", f"macosx_11_0_{machine}")
        if sys.platform == "win32":
            return Platform(f"{chip}-w64-windows-gnu", f"{chip}-windows-gnu", f"win_{machine}")
    raise BuildError(
        "It takes 64-bit Python on Linux, macOS or Windows, on an x86-64 or Arm processor, and "
        f"this is {sys.maxsize.bit_length() + 1}-bit Python on {sys.platform}, on {machine}."
    )


def _numba_type(layout: Layout) -> Any:
    from numba import from_dtype, typeof, types

    if isinstance(layout, Array):
        return types.Array(from_dtype(layout.dtype), layout.dimensions, "C")
    if isinstance(layout, Fields):
        return types.BaseTuple.from_types(list(map(_numba_type, layout.fields)), layout.cls)
    return typeof(layout())


@cache
def _jitted(kernel: Kernel) -> Any:
    """For its one signature, from a copy that sees the other kernels as numba's functions."""
    import numba

    function = kernel.function
    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if isinstance(names.get(name), Kernel):
            names[name] = _jitted(names[name])
    signature = tuple(map(_numba_type, kernel.layouts))
    options = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    try:
        return numba.njit(signature, **options)(FunctionType(function.__code__, names))
    except numba.NumbaError as error:
        raise BuildError(f"numba cannot compile the kernel {function.__name__}: {error}") from None


def _unpacking(layout: Layout, words: Iterator[int], names: dict[str, Any]) -> str:
    """An expression that rebuilds one argument from the next words of the block."""
    if isinstance(layout, Array):
        names[dtype := f"of_{layout.dtype}"] = layout.dtype.type
        address, *shape = itertools.islice(words, 1 + layout.dimensions)
        sizes = "".join(f"integers[{word}], " for word in shape)
        return f"carray(addresses[{address}], ({sizes}), {dtype})"
    if isinstance(layout, Fields):
        names[cls := f"record_{id(layout.cls)}"] = layout.cls
        return f"{cls}({', '.join(_unpacking(field, words, names) for field in layout.fields)})"
    forms = {int: "integers[{}]", float: "floats[{}]", bool: "integers[{}] != 0"}
    return forms[layout].format(next(words))


def _entry(kernel: Kernel) -> Any:
    """A C function of a block of words, which calls the kernel; as an LLVM module."""
    import llvmlite.binding as llvm
    import numba
    from numba import types

    names, words = {"kernel": _jitted(kernel), "carray": numba.carray}, itertools.count()
    arguments = ", ".join(_unpacking(layout, words, names) for layout in kernel.layouts)
    exec(f"def entry(addresses, integers, floats): return kernel({arguments})", names)
    result = _numba_type(kernel.result) if kernel.result else types.void
    views = map(types.CPointer, (types.voidptr, types.int64, types.float64))
    compiled = numba.cfunc(result(*views), error_model="numpy")(names["entry"])
    code = llvm.parse_assembly(compiled.inspect_llvm())
    for function in code.functions:
        if function.name.startswith("NRT_") and not function.is_declaration:
            function.linkage = "weak_any"
    code.link_in(llvm.parse_assembly(RUNTIME))
    for symbol in (*code.functions, *code.global_variables):
        if symbol.name == compiled.native_name:
            symbol.name, symbol.storage_class = kernel.function.__name__, "dllexport"
        elif not symbol.is_declaration:
            symbol.linkage = "internal"
    return code


def _machine_code(kernel: Kernel, kind: Platform) -> bytes:
    import llvmlite.binding as llvm

    code = _entry(kernel)
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    machine = llvm.Target.from_triple(kind.llvm).create_target_machine(
        opt=3, reloc="pic", codemodel="small"
    )
    code.triple, code.data_layout = machine.triple, str(machine.target_data)
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(3))
    builder.getModulePassManager().run(code, builder)
    called = {function.name for function in code.functions if function.is_declaration}
    if strange := sorted(name for name in called - FROM_THE_SYSTEM if name[:5] != "llvm."):
        name = kernel.function.__name__
        raise BuildError(f"The kernel {name} calls {strange[0]}, but may not allocate.")
    return machine.emit_object(code)


def _link(objects: list[Path], library: Path, kind: Platform) -> None:
    cache = {f"ZIG_{which}_CACHE_DIR": str(LIBRARIES / "cache") for which in ("GLOBAL", "LOCAL")}
    command = [sys.executable, "-m", "ziglang", "cc", "-target", kind.zig, "-shared", "-s", "-O2"]
    command += ["-o", str(library), *map(str, objects)]
    done = subprocess.run(command, env=os.environ | cache, capture_output=True, text=True)
    if done.returncode:
        raise BuildError(f"The linker failed: {' '.join(done.stderr.split()[:40])}")


def build(module: str) -> Path:
    """The library of a module's kernels, made now unless it is there."""
    importlib.import_module(module)
    if not (path := library_path(module)).exists():
        # Read as numba is imported. Its own optimising would only be repeated here.
        os.environ.update(NUMBA_CPU_NAME="generic", NUMBA_OPT="0", NUMBA_DISABLE_JIT="0")
        LIBRARIES.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=LIBRARIES) as scratch:
            objects = {Path(scratch, f"{n}.o"): one for n, one in enumerate(entries_of(module))}
            for file, kernel in objects.items():
                file.write_bytes(_machine_code(kernel, target()))
            _link(list(objects), made := Path(scratch, path.name), target())
            made.replace(path)
    for other in LIBRARIES.glob(f"{path.name.rpartition('-')[0]}-*"):
        if other != path:
            with suppress(OSError):  # Windows keeps one that is in use
                other.unlink()
    return path


def modules_with_kernels() -> list[str]:
    """Those with most kernels first, since they take longest."""
    counts = {path: path.read_text("utf-8").count("\n@kernel\n") for path in PACKAGE.rglob("*.py")}
    paths = sorted(filter(counts.get, counts), key=lambda path: -counts[path])
    return [".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts) for path in paths]


def main(modules: list[str]) -> None:
    """Prints the wheel's platform tag, and then each library's path."""
    try:
        print(target().wheel)
        with ProcessPoolExecutor(min(len(modules), os.cpu_count() or 1, 4)) as pool:
            for path in pool.map(build, modules):
                print(path.relative_to(PACKAGE.parent).as_posix())
    except ModuleNotFoundError as error:
        sys.exit(f"Building them takes {error.name}: `pip install numba ziglang`.")
    except (BuildError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(sys.argv[1:] or modules_with_kernels())
