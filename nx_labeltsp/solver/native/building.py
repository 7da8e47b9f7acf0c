"""Compile kernels into libraries: ``python -m nx_labeltsp.solver.native.building [MODULE ...]``.

numba turns the Python into LLVM's code, llvmlite optimises that for the plainest processor of
this kind, and the linker in the ziglang package makes the library. So no compiler has to be on
the machine, and the library needs neither numba nor any particular Python.

With ``--for TAG``, once or more, they are for the platforms with these wheel tags, and go into a
folder for each. numba's part, which is the longest, is then done once for all of them.
"""

import argparse
import importlib
import itertools
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import FunctionType
from typing import Any

from .kernels import LIBRARIES, Array, Fields, Kernel, Layout, entries_of, library_path
from .platforms import BuildError, Platform, tagged, this_platform

PACKAGE = Path(__file__).parents[2]

RUNTIME = """
define void @NRT_incref(ptr %memory) alwaysinline { ret void }
define void @NRT_decref(ptr %memory) alwaysinline { ret void }
declare void @llvm.trap()
define void @numba_gil_ensure(ptr %state) alwaysinline { call void @llvm.trap() unreachable }
"""
"""In place of numba's own. Kernels have no arrays whose references need counting. The last is the
first step in reporting an exception, which the optimiser cannot always see that none raises."""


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


@cache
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

    code = _entry(kernel).clone()
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    machine = llvm.Target.from_triple(kind.llvm).create_target_machine(
        opt=3, reloc="pic", codemodel="small"
    )
    code.triple, code.data_layout = machine.triple, str(machine.target_data)
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(3))
    builder.getModulePassManager().run(code, builder)
    called = {function.name for function in code.functions if function.is_declaration}
    if strange := sorted(name for name in called - kind.provided if name[:5] != "llvm."):
        name = kernel.function.__name__
        raise BuildError(f"The kernel {name} calls {strange[0]}, but may not allocate.")
    return machine.emit_object(code)


def _link(objects: list[Path], library: Path, kind: Platform) -> None:
    cache = {f"ZIG_{which}_CACHE_DIR": str(LIBRARIES / "cache") for which in ("GLOBAL", "LOCAL")}
    command = [sys.executable, "-m", "ziglang", "cc", "-target", kind.zig, "-shared", "-s", "-O2"]
    command += [*kind.linking, "-o", str(library), *map(str, objects)]
    done = subprocess.run(command, env=cache | os.environ, capture_output=True, text=True)
    if done.returncode:
        raise BuildError(f"The linker failed: {' '.join(done.stderr.split()[:40])}")


def _build(module: str, path: Path, kind: Platform) -> Path:
    """The library of a module's kernels, made now unless it is there."""
    if not path.exists():
        # Read as numba is imported. Its own optimising would only be repeated here.
        os.environ.update(NUMBA_CPU_NAME="generic", NUMBA_OPT="0", NUMBA_DISABLE_JIT="0")
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            objects = {Path(scratch, f"{n}.o"): one for n, one in enumerate(entries_of(module))}
            for file, kernel in objects.items():
                file.write_bytes(_machine_code(kernel, kind))
            _link(list(objects), made := Path(scratch, path.name), kind)
            made.replace(path)
    for other in path.parent.glob(f"{path.name.rpartition('-')[0]}-*"):
        if other != path:
            with suppress(OSError):  # Windows keeps one that is in use
                other.unlink()
    return path


def build(module: str, kinds: list[Platform]) -> list[Path]:
    """A module's library for each of these platforms; if there is none, for use here."""
    importlib.import_module(module)
    if not entries_of(module):  # its kernels are compiled into those that call them
        return []
    own = library_path(module)
    paths = [LIBRARIES / kind.wheel / (own.stem + kind.suffix) for kind in kinds]
    return list(map(partial(_build, module), paths or [own], kinds or [this_platform()]))


def modules_with_kernels() -> list[str]:
    """Those with most kernels first, since they take longest."""
    counts = {path: path.read_text("utf-8").count("\n@kernel\n") for path in PACKAGE.rglob("*.py")}
    paths = sorted(filter(counts.get, counts), key=lambda path: -counts[path])
    return [".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts) for path in paths]


def main(arguments: list[str]) -> None:
    """Prints the wheel tags of the platforms on one line, and then each library's path."""
    parser = argparse.ArgumentParser(description="Compile kernels into libraries.")
    parser.add_argument("modules", nargs="*", metavar="MODULE")
    parser.add_argument("--for", dest="tags", action="append", default=[], metavar="TAG")
    asked = parser.parse_args(arguments)
    modules = asked.modules or modules_with_kernels()
    try:
        kinds = list(map(tagged, asked.tags))
        print(*(kind.wheel for kind in kinds or [this_platform()]))
        with ProcessPoolExecutor(min(len(modules), os.cpu_count() or 1, 4)) as pool:
            for paths in pool.map(partial(build, kinds=kinds), modules):
                for path in paths:
                    print(path.relative_to(PACKAGE.parent).as_posix())
    except ModuleNotFoundError as error:
        sys.exit(f"Building them takes {error.name}: `pip install numba ziglang`.")
    except (BuildError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(sys.argv[1:])
