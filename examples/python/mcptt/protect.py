"""Encrypted and signed XML bodies (mcptt/protect.h). They need libcrypto when this is built."""
import os
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from ._call import Handle, call, make
from ._convert import Structs, blank, expect, read, string
from ._native import ffi, lib
from .decision import Send, send_from
from .enums import Exemption
from .message import Message, ReadOptions

HAS_PROTECTION = hasattr(lib, "mcptt_key_new")


def _need_protection() -> None:
    if not HAS_PROTECTION:
        raise NotImplementedError("mcptt was built without OpenSSL's libcrypto")


def protect_filter() -> Any:
    _need_protection()
    return lib.mcptt_protect_filter()


@dataclass(frozen=True)
class KeyConfig:
    id: int
    secret: bytes = field(repr=False)  # Python cannot wipe this
    identity: str


class Key(Handle):
    def __init__(self, config: KeyConfig) -> None:
        _need_protection()
        with Structs() as structs:
            struct = structs.of(config, KeyConfig, "config")
            try:
                self._owned = make("key", lib.mcptt_key_new, struct)
            finally:
                ffi.memmove(ffi.cast("char *", struct.secret.data), bytes(struct.secret.size),
                            struct.secret.size)


@dataclass(frozen=True)
class Claim:
    mikey: bytes = field(repr=False)
    key_id: int
    has_key_id: bool
    is_signed: bool
    is_encrypted: bool
    is_mikey_in_base64: bool


def claim(message: Message, options: ReadOptions = ReadOptions()) -> Claim:
    """What the message says of its protection, unverified."""
    _need_protection()
    found = blank(Claim)
    with Structs() as structs:
        call(lib.mcptt_message_claim, expect(message, Message, "message")._pointer,
             structs.of(options, ReadOptions, "options"), found)
    return read(Claim, found)


@dataclass(frozen=True)
class Protected:
    send: Send
    omitted_parts: int


def _send_struct(send: Send, held: list[Any]) -> Any:
    def text(data: bytes) -> tuple[Any, int]:
        held.append(ffi.new("char[]", data))
        return held[-1], len(data)

    struct = ffi.new("mcptt_send *")
    for name, value in vars(send).items():
        if isinstance(value, tuple):
            value = "".join(f"{each.name}: {each.value}\r\n" for each in value)
        if isinstance(value, (str, bytes)):
            value = text(string(value, name) if isinstance(value, str) else value)
        if name != "leg":
            setattr(struct, name, value[0] if name == "method" else getattr(value, "value", value))
    return struct


@dataclass(frozen=True)
class Hop:
    keys: Sequence[Key]
    _: KW_ONLY
    exemptions: Exemption = Exemption(0)
    mikey: bytes = field(default=b"", repr=False)

    def unprotect(self, received: Message, options: ReadOptions = ReadOptions()) -> Message:
        """A failed check becomes the result's defect."""
        _need_protection()
        with Structs() as structs:
            return Message._holding(make(
                "message", lib.mcptt_unprotect, structs.of(self, Hop, "hop"),
                expect(received, Message, "received")._pointer,
                structs.of(options, ReadOptions, "options")))

    def protect(self, send: Send) -> Protected:
        _need_protection()
        held: list[Any] = []
        with Structs() as structs:
            made = make("protected", lib.mcptt_protect, structs.of(self, Hop, "hop"),
                        _send_struct(expect(send, Send, "send"), held), os.urandom(16), ffi.NULL)
        return Protected(send_from(made.pointer.send, send.leg), made.pointer.omitted_parts)
