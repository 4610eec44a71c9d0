"""A group document with its members and their affiliation (mcptt/group.h)."""
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass

from ._call import Handle, call, make
from ._convert import Structs, expect, string
from ._native import ffi, lib
from .enums import Allow, CallType, GroupPolicy, MemberFlag


@dataclass(frozen=True)
class GroupConfig:
    id: str
    type: CallType
    _: KW_ONLY
    controlling: str | None = None
    allow: Allow = Allow(0)
    policy: GroupPolicy = GroupPolicy(0)
    max_participants: int = 0
    min_to_start: int = 0
    min_affiliated: int = 0
    acknowledge_timeout_s: int = 0
    max_duration_s: int = 0
    preferred_codecs: str | None = None


@dataclass(frozen=True)
class Member:
    mcptt_id: str
    _: KW_ONLY
    terminating: str | None = None
    organization: str | None = None
    client_ids: Sequence[str] | None = None
    allow: Allow = Allow(0)
    flags: MemberFlag = MemberFlag(0)
    floor_priority: int = 0


class Group(Handle):
    """Build it once and keep it. After a change, give its session an AFFILIATION event."""

    def __init__(self, config: GroupConfig, members: Iterable[Member] = ()) -> None:
        with Structs() as structs:
            self._owned = make("group", lib.mcptt_group_new,
                               structs.of(config, GroupConfig, "config"), ffi.NULL)
        self._config = config
        for member in members:
            self.set_member(member)

    def __repr__(self) -> str:
        return f"<Group {self.config.id}>"

    @property
    def config(self) -> GroupConfig:
        return self._config

    def set_member(self, member: Member) -> None:
        """Adds a member, or replaces the one with that MCPTT ID."""
        with Structs() as structs:
            call(lib.mcptt_group_set_member, self._pointer, structs.of(member, Member, "member"))

    def set_affiliated(self, mcptt_id: str, affiliated: bool) -> None:
        call(lib.mcptt_group_set_affiliated, self._pointer, string(mcptt_id, "mcptt_id"),
             expect(affiliated, bool, "affiliated"))

    def remove_member(self, mcptt_id: str) -> None:
        call(lib.mcptt_group_remove_member, self._pointer, string(mcptt_id, "mcptt_id"))
