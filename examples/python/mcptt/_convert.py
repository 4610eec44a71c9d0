"""Dataclasses to C structs and back, by the field names and types that both sides declare."""
import dataclasses
import enum
import functools
import itertools
import re
import types
import typing
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ._call import Handle
from ._native import ffi
from .errors import ArgumentError

T = TypeVar("T")
TEXT = ffi.typeof("mcptt_text")


def expect(value: object, kind: type[T], name: str) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be {kind.__name__}, not {type(value).__name__}")
    return value


def number(value: object, kind: type[enum.Enum], name: str) -> int:
    """The value of a member of the enum `kind`."""
    return int(expect(value, kind, name).value)


def as_bytes(value: Any, name: str) -> bytes:
    if not isinstance(value, (bytes, bytearray, memoryview)):
        raise TypeError(f"{name} must be bytes, not {type(value).__name__}")
    return bytes(value)


def string(value: str, name: str) -> bytes:
    """C would take a NUL for the end, and so "sip:a@b\\0c" for the user sip:a@b."""
    if "\0" in expect(value, str, name):
        raise ArgumentError(f"{name} contains a NUL")
    try:
        return value.encode(errors="surrogateescape")
    except UnicodeEncodeError as error:
        raise ArgumentError(f"{name}: {error}") from None


def optional_string(value: str | None, name: str) -> Any:
    return ffi.NULL if value is None else string(value, name)


def string_from(value: Any) -> str:
    """Decodes a `char *` or a mcptt_text. Bytes that are not UTF-8 survive the way back."""
    data: bytes = bytes_from(value) if ffi.typeof(value) is TEXT else ffi.string(value)
    return data.decode(errors="surrogateescape")


def bytes_from(text: Any) -> bytes:
    return bytes(ffi.buffer(text.data, text.size)) if text.size else b""


@dataclasses.dataclass(frozen=True)
class Field:
    name: str
    kind: Any  # its type, or that of its items, without None
    optional: bool
    count: str | None  # the C field that holds the length of an array
    is_list: bool
    ctype: Any


@functools.cache
def layout(cls: Any) -> tuple[str, tuple[Field, ...]]:
    """The struct behind a class (GroupConfig: mcptt_group_config), and the fields they share."""
    struct = "mcptt" + re.sub("([A-Z])", r"_\1", cls.__name__).lower()
    members = dict(ffi.typeof(struct).fields)
    fields = []
    for name, kind in typing.get_type_hints(cls).items():
        if name not in members:
            continue
        optional = typing.get_origin(kind) in (types.UnionType, typing.Union)
        kind = typing.get_args(kind)[0] if optional else kind
        is_list = typing.get_origin(kind) in (Sequence, tuple)
        count = name.removesuffix("s") + "_count"
        fields.append(Field(name, typing.get_args(kind)[0] if is_list else kind, optional,
                            count if is_list and count in members else None, is_list,
                            members[name].type))
    return struct, tuple(fields)


def blank(cls: Any) -> Any:
    """A pointer to a zeroed struct, with its size set if it has one."""
    struct = layout(cls)[0]
    pointer = ffi.new(struct + " *")
    if hasattr(pointer, "size"):
        pointer.size = ffi.sizeof(struct)
    return pointer


class Structs:
    """Makes structs for one call. C pointers keep nothing alive, so this holds what they point to:
    use it in a `with` statement around the call."""

    def __enter__(self) -> "Structs":
        self._held: list[Any] = []
        return self

    def __exit__(self, *exception: object) -> None:
        self._held.clear()

    def of(self, value: Any, cls: Any, name: str) -> Any:
        expect(value, cls, name)
        pointer = self._hold(blank(cls))
        for field in layout(cls)[1]:
            given, place = getattr(value, field.name), f"{name}.{field.name}"
            if given is None and field.optional:
                continue
            try:
                if field.is_list:
                    self._set_list(pointer, field, given, place)
                else:
                    setattr(pointer, field.name, self._value(given, field.kind, field.ctype, place))
            except OverflowError:
                raise ArgumentError(f"{place} is out of range") from None
        return pointer

    def _hold(self, value: Any) -> Any:
        self._held.append(value)
        return value

    def _set_list(self, pointer: Any, field: Field, given: Any, name: str) -> None:
        if isinstance(given, (str, bytes)) or not isinstance(given, Sequence):
            raise TypeError(f"{name} must be a list, not {type(given).__name__}")
        items = [self._value(item, field.kind, field.ctype.item, f"{name}[{index}]")
                 for index, item in enumerate(given)]
        array = self._hold(ffi.new(ffi.getctype(field.ctype.item, "[]"), len(items) + 1))
        array[0:len(items)] = items  # and the last stays NULL
        setattr(pointer, field.name, array)
        if field.count:
            setattr(pointer, field.count, len(items))

    def _value(self, value: Any, kind: Any, ctype: Any, name: str) -> Any:
        if kind in (str, bytes):
            data = string(value, name) if kind is str else as_bytes(value, name)
            if ctype.kind == "array" and kind is str:
                if len(data) >= ctype.length:
                    raise ArgumentError(f"{name} must be under {ctype.length} bytes")
                return data
            if ctype.kind == "array":
                if len(data) != ctype.length:
                    raise ArgumentError(f"{name} must be {ctype.length} bytes")
                return data
            copy = self._hold(ffi.new("char[]", data))
            return (copy, len(data)) if ctype is TEXT else ffi.cast(ctype, copy)
        if kind in (int, bool):
            return expect(value, kind, name)
        if kind is float:
            return value if isinstance(value, int) else expect(value, float, name)
        if issubclass(kind, enum.Enum):
            return number(value, kind, name)
        if issubclass(kind, Handle):
            return self._hold(expect(value, kind, name))._pointer
        if issubclass(kind, tuple) and isinstance(value, tuple):
            value = kind(*value)
        pointer = self.of(value, kind, name)
        return pointer if ctype.kind == "pointer" else pointer[0]


def read(cls: Callable[..., T], struct: Any, **known: Any) -> T:
    """Copies a struct of the library, so that the result outlives it."""
    for field in layout(cls)[1]:
        if field.name in known:
            continue
        value = getattr(struct, field.name)
        if field.count:
            known[field.name] = tuple(read_value(field.kind, value[index])
                                      for index in range(getattr(struct, field.count)))
        elif field.optional and value == ffi.NULL:
            known[field.name] = None
        elif field.is_list:
            items = itertools.takewhile(bool, map(value.__getitem__, itertools.count()))
            known[field.name] = tuple(read_value(field.kind, item) for item in items)
        else:
            known[field.name] = read_value(field.kind, value)
    return cls(**known)


def read_value(kind: Any, value: Any) -> Any:
    if kind is str:
        return string_from(value)
    if kind is bytes:
        return bytes_from(value)
    return kind(value) if isinstance(value, (int, float)) else read(kind, value)
