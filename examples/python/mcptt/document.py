"""A group document, user profile or service configuration of 3GPP (mcptt/document.h)."""
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from ._call import Handle, call, make
from ._convert import Structs, as_bytes, blank, expect, number, read, string, string_from
from ._native import ffi, lib
from .context import Config, User
from .enums import Allow, DocumentKind, Exemption, DocumentOption, MemberFlag
from .group import Group, GroupConfig, Member


@dataclass(frozen=True)
class DocumentNote:
    text: str
    line: int
    is_warning: bool


def member_rights(by_rules: Allow, group_id: str, user: User) -> Allow:
    """A member's rights, from what the group's rules give them and from their profile."""
    with Structs() as structs:
        return Allow(lib.mcptt_member_rights(number(by_rules, Allow, "by_rules"),
                                             string(group_id, "group_id"),
                                             structs.of(user, User, "user")))


class Document(Handle):
    """Raises UnreadableError, which names the line, or LimitError."""

    def __init__(self, source: bytes | bytearray | memoryview,
                 options: DocumentOption = DocumentOption(0)) -> None:
        data = as_bytes(source, "a document")
        self._owned = make("document", lib.mcptt_document_read, data, len(data),
                           number(options, DocumentOption, "options"), ffi.NULL)

    def __repr__(self) -> str:
        return f"<Document {string_from(lib.mcptt_document_kind_name(self.kind.value))}>"

    @property
    def kind(self) -> DocumentKind:
        return DocumentKind(lib.mcptt_document_kind_of(self._pointer))

    @property
    def notes(self) -> tuple[DocumentNote, ...]:
        notes = (lib.mcptt_document_note_at(self._pointer, index) for index in itertools.count())
        return tuple(read(DocumentNote, note) for note in itertools.takewhile(bool, notes))

    @property
    def organization(self) -> str | None:
        name = lib.mcptt_document_organization(self._pointer)
        return string_from(name) if name else None

    @property
    def exemptions(self) -> Exemption:
        return Exemption(lib.mcptt_document_exemptions(self._pointer))

    @property
    def server_exemptions(self) -> Exemption:
        return Exemption(lib.mcptt_document_server_exemptions(self._pointer))

    def user(self, base: User = User("")) -> User:
        """`base`, with what a user profile sets."""
        with Structs() as structs:
            filled = structs.of(base, User, "base")
            call(lib.mcptt_document_user, self._pointer, filled)
            return read(User, filled)

    def config(self, base: Config) -> Config:
        """`base`, with what a service configuration sets."""
        with Structs() as structs:
            filled = structs.of(base, Config, "base")
            call(lib.mcptt_document_config, self._pointer, filled)
            return read(Config, filled)

    @property
    def groups(self) -> tuple[GroupConfig, ...]:
        """The group of a group document, or the aliases of a service configuration."""
        found: list[GroupConfig] = []
        config = blank(GroupConfig)
        while True:
            call(lib.mcptt_document_group_at, self._pointer, len(found), config)
            if not config.id:
                return tuple(found)
            found.append(read(GroupConfig, config))

    def members(self, index: int = 0) -> tuple[Member, ...]:
        found: list[Member] = []
        member = blank(Member)
        while True:
            call(lib.mcptt_document_member_at, self._pointer, index, len(found), member)
            if not member.mcptt_id:
                return tuple(found)
            found.append(read(Member, member))

    def make_group(self, profiles: Sequence["Document"] = (), flags: MemberFlag = MemberFlag(0),
                   index: int = 0) -> Group:
        """That group, whose members have the rights of their `profiles`, and those `flags`."""
        pointers = [expect(profile, Document, "a profile")._pointer for profile in profiles]
        group = Group.__new__(Group)
        group._owned = make("group", lib.mcptt_document_make_group, self._pointer, index,
                            [*pointers, ffi.NULL], number(flags, MemberFlag, "flags"))
        group._config = self.groups[index]
        return group
