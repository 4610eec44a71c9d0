"""A SIP message, read once (mcptt/message.h)."""
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ._call import Handle, Owned, make
from ._convert import Structs, as_bytes, read, read_value, string, string_from
from ._native import ffi, lib
from .enums import Departure, ReadFlag, ValueKind
from .errors import Error, error_from

T = TypeVar("T")

# One serves all threads, since calls into the library take turns.
_READER = make("reader", lib.mcptt_reader_new, ffi.NULL)


class Header(NamedTuple):
    name: str
    value: str


def _piece_of(value: str, function: Any, *arguments: bytes) -> str:
    data = string(value, "value")
    held = ffi.new("char[]", data)  # the result lies within it
    return string_from(function((held, len(data)), *arguments))


def header_uri(value: str) -> str:
    """The URI in a value such as that of From or Contact. Empty if there is none."""
    return _piece_of(value, lib.mcptt_header_uri)


def header_parameter(value: str, name: str) -> str:
    """A parameter of any value, without its quotes. Empty if there is none."""
    return _piece_of(value, lib.mcptt_header_parameter, string(name, "name"))


def uri_parameter(uri: str, name: str) -> str:
    """The same for a parameter within a URI."""
    return _piece_of(uri, lib.mcptt_uri_parameter, string(name, "name"))


def _has(value: str, function: Any, name: str) -> bool:
    data = string(value, "value")
    held = ffi.new("char[]", data)
    return bool(function((held, len(data)), string(name, "name")))


def header_has_parameter(value: str, name: str) -> bool:
    return _has(value, lib.mcptt_header_has_parameter, name)


def uri_has_parameter(uri: str, name: str) -> bool:
    return _has(uri, lib.mcptt_uri_has_parameter, name)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Limits; 0 selects the library's default."""
    max_bytes: int = 0
    max_header_values: int = 0
    max_parts: int = 0
    max_nesting: int = 0
    max_xml_depth: int = 0
    max_xml_attributes: int = 0
    flags: ReadFlag = ReadFlag(0)


@dataclass(frozen=True, kw_only=True)
class Fields:
    """A message as another SIP stack has parsed it. Any pair will do for a header."""
    method: str = ""
    request_uri: str = ""
    status: int = 0
    phrase: str = ""
    headers: Sequence[Header] = ()
    body: bytes = b""


@dataclass(frozen=True)
class Part:
    content_type: str
    content_id: str
    disposition: str
    transfer_encoding: str
    content: bytes


@dataclass(frozen=True)
class Filtered:
    parts: Sequence[Part] = ()
    warning: int = 0
    fault: str | None = None


@dataclass(frozen=True)
class Value:
    """An element of the mcptt-info body."""
    name: str
    text: str
    kind: ValueKind
    is_true: bool


@dataclass(frozen=True)
class Stream:
    """A media section of the SDP body."""
    type: str
    address: str
    transport: str
    formats: str
    codec: str
    parameters: str
    port: int


@dataclass(frozen=True)
class RosterEntry:
    user: str
    endpoint: str
    status: str
    deleted: bool


class Message(Handle):
    """Raises UnreadableError or LimitError only if no answer could be sent. Any other fault
    becomes the `defect`; decide on such a message all the same."""

    def __init__(self, source: bytes | bytearray | memoryview | Fields,
                 options: ReadOptions = ReadOptions()) -> None:
        with Structs() as structs:
            limits = structs.of(options, ReadOptions, "options")
            limits.reader = _READER.pointer or ffi.NULL
            if isinstance(source, Fields):
                self._owned = make("message", lib.mcptt_message_from_fields,
                                   structs.of(source, Fields, "fields"), limits)
            else:
                data = as_bytes(source, "a message")
                self._owned = make("message", lib.mcptt_message_from_bytes, data, len(data),
                                   limits)

    @classmethod
    def _holding(cls, owned: Owned) -> "Message":
        message = cls.__new__(cls)
        message._owned = owned
        return message

    def with_parts(self, filtered: Filtered, options: ReadOptions = ReadOptions()) -> "Message":
        with Structs() as structs:
            return self._holding(make("message", lib.mcptt_message_with_parts, self._pointer,
                                      structs.of(filtered, Filtered, "filtered"),
                                      structs.of(options, ReadOptions, "options")))

    def __repr__(self) -> str:
        return f"<Message {self.method} {self.status or self.request_uri}>"

    @property
    def defect(self) -> Error | None:
        defect = lib.mcptt_message_defect(self._pointer)
        return error_from(defect) if defect else None

    @property
    def defect_warning(self) -> int:
        """139 or 140 if the defect is a failed check of protection, and else 0."""
        return int(lib.mcptt_message_defect_warning(self._pointer))

    @property
    def method(self) -> str:
        """For a response, the method in its CSeq."""
        return string_from(lib.mcptt_message_method(self._pointer))

    @property
    def request_uri(self) -> str | None:
        uri = lib.mcptt_message_request_uri(self._pointer)
        return string_from(uri) if uri else None

    @property
    def status(self) -> int:
        """0 for a request."""
        return int(lib.mcptt_message_status(self._pointer))

    @property
    def warning(self) -> int:
        """The first MCPTT warning number, or 0."""
        return int(lib.mcptt_message_warning(self._pointer))

    def header(self, name: str) -> str | None:
        """The value of the first field of that name, in any letter case."""
        header = lib.mcptt_message_header(self._pointer, string(name, "name"))
        return string_from(header.value) if header else None

    def info(self, name: str) -> Value | None:
        """An element of the mcptt-info body, such as "emergency-ind"."""
        value = lib.mcptt_message_info(self._pointer, string(name, "name"))
        return read(Value, value) if value else None

    def departures(self, name: str) -> Departure:
        """How that element was written otherwise than the schema has it."""
        return Departure(lib.mcptt_message_info_departures(self._pointer, string(name, "name")))

    @property
    def headers(self) -> tuple[Header, ...]:
        return self._all(Header, lib.mcptt_message_header_at)

    @property
    def parts(self) -> tuple[Part, ...]:
        return self._all(Part, lib.mcptt_message_part_at)

    @property
    def info_values(self) -> tuple[Value, ...]:
        return self._all(Value, lib.mcptt_message_info_at)

    @property
    def streams(self) -> tuple[Stream, ...]:
        return self._all(Stream, lib.mcptt_message_stream_at)

    @property
    def list_entries(self) -> tuple[str, ...]:
        return self._all(str, lib.mcptt_message_list_entry_at)

    @property
    def roster(self) -> tuple[RosterEntry, ...]:
        return self._all(RosterEntry, lib.mcptt_message_roster_at)

    def _all(self, kind: Callable[..., T], item_at: Any) -> tuple[T, ...]:
        items = (item_at(self._pointer, index) for index in itertools.count())
        return tuple(read_value(kind, item) for item in itertools.takewhile(bool, items))
