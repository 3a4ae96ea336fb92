"""numba kernels whose machine code is kept on disk. `warming.py` compiles them all ahead of their use.

An installed tfgui brings that code along, in `kernels/`. What is missing there is compiled once and kept.
numba's own cache cannot be shipped: it is tied to the dates of the sources and to one model of processor.
"""

import hashlib
import pickle
import platform
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

import llvmlite.binding
import numba
from numba.core import caching, compiler, serialize
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic

from tfgui.atomic import replacing
from tfgui.errors import InputError, Refusal
from tfgui.folders import cache_folder

if numba.config.DISABLE_JIT:
    raise Refusal(
        "NUMBA_DISABLE_JIT is set, and tfgui's kernels cannot run uncompiled. Unset it and start again."
    )

SHIPPED = Path(__file__).with_name("kernels")
KERNELS: list[Any] = []  # of the modules imported so far

_V3 = ("avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe")
_X86 = {"x86-64-v4": (*_V3, "avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"), "x86-64-v3": _V3}


def compiled(function: Callable[..., Any], **options: Any) -> Any:
    """Compile `function` to serial machine code that releases the GIL and is kept on disk."""
    kernel = numba.njit(nogil=True, error_model="numpy", **options)(function)
    kernel._cache = _Kept(kernel)
    KERNELS.append(kernel)
    return kernel


@cache
def families() -> list[tuple[str, str]]:
    """The families of processor whose code runs here, best first, as LLVM's name and features."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return [("generic", "")]
    has = llvmlite.binding.get_host_cpu_features()
    return [(name, "+" + ",+".join(needs)) for name, needs in _X86.items() if all(map(has.get, needs))]


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def _system(processor: tuple[str, str]) -> str:
    versions = numba.__version__, llvmlite.__version__, sys.implementation.cache_tag
    return _digest(*versions, sys.platform, platform.machine(), *processor)


@cache
def _sources(home: str) -> str:
    """A digest of a module, of those from which it takes compiled code, and of the numbers it reads."""
    modules, numbers = [sys.modules[home]], []
    for module in modules:
        for value in list(vars(module).values()):
            if isinstance(value, Dispatcher):
                read = map(value.py_func.__globals__.get, value.py_func.__code__.co_names)
                numbers += [each for each in read if isinstance(each, int | float)]
            other = sys.modules[value.__module__] if isinstance(value, Dispatcher | _Intrinsic) else value
            if _is_our_module(other) and other not in modules:
                modules.append(other)
    return _digest(numbers, *(Path(str(module.__file__)).read_bytes() for module in modules))


def _is_our_module(value: object) -> bool:
    return (
        isinstance(value, ModuleType)
        and value.__name__.startswith("tfgui.")
        and "__path__" not in vars(value)
    )


class _Kept(caching.NullCache):
    """numba's cache, as one file for each kernel, version of its sources, system and argument types."""

    def __init__(self, kernel: Any) -> None:
        self._kernel, self._home = kernel, kernel.py_func.__module__
        self._name = f"{self._home.rpartition('.')[2]}.{kernel.py_func.__name__}"

    @cached_property
    def _processor(self) -> tuple[str, str]:
        return self._kernel.targetctx.codegen().magic_tuple()[1:]

    def _folders(self) -> list[Path]:
        if numba.config.CACHE_DIR:
            return [Path(numba.config.CACHE_DIR)]
        beside = Path(str(sys.modules[self._home].__file__)).with_name("__pycache__")
        return [beside] * (not hasattr(sys, "frozen")) + [cache_folder() / "kernels"]

    def _stem(self, processor: tuple[str, str]) -> str:
        return f"{self._name}.{_sources(self._home)}.{_system(processor)}"

    def _places(self) -> Iterator[tuple[Path, str]]:
        if not numba.config.CPU_NAME:  # which asks for that processor's code and no other
            yield from ((SHIPPED, self._stem(family)) for family in families())
        yield from ((folder, self._stem(self._processor)) for folder in self._folders())

    def load_overload(self, types: Any, context: Any) -> Any:
        context.refresh()
        for folder, stem in self._places():
            with suppress(OSError):
                kept = (folder / f"{stem}.{_digest(str(types))}.bin").read_bytes()
                if hashlib.sha256(kept[32:]).digest() == kept[:32]:  # damaged machine code would crash
                    return compiler.CompileResult._rebuild(context, *pickle.loads(kept[32:]))
        return None

    def save_overload(self, types: Any, result: Any) -> None:
        """Save machine code in the first writable folder. With none, the next process compiles again."""
        if result.library.has_dynamic_globals:  # addresses in this process
            return
        code = serialize.dumps(result._reduce())
        for folder in self._folders():
            with suppress(OSError, InputError):
                folder.mkdir(parents=True, exist_ok=True)
                with replacing(folder / f"{self._stem(self._processor)}.{_digest(str(types))}.bin") as new:
                    new.write_bytes(hashlib.sha256(code).digest() + code)
                for old in folder.glob(f"{self._name}.*.bin"):
                    if _sources(self._home) not in old.name:
                        old.unlink()
                return
