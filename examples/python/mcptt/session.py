"""The state of one owner, and the decisions made from it (mcptt/session.h, decide.h, state.h)."""
import itertools
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from ._call import Handle, call, lock, make, written
from ._convert import (Structs, as_bytes, blank, expect, number, optional_string, read, string,
                       string_from)
from ._native import ffi, lib
from .context import Context, Event
from .decision import Decision, decision_from
from .enums import AffiliationStatus, CallBack, Count, EventType, Machine, Role, Urgency
from .errors import ArgumentError
from .message import Message

T = TypeVar("T")


@dataclass(frozen=True)
class ClientState:
    """The states of annex G, numbered from 1; see state_name()."""
    meg: int
    megc: int
    mea: int
    mig: int
    migc: int
    mepp: int
    mepc: int
    mpea: int
    user_in_emergency: bool
    in_call: bool
    ringing: bool
    subscribed: bool
    session_identity: str | None
    affiliation: AffiliationStatus = AffiliationStatus.NONE
    registered: bool = False
    signed_on: bool = False
    call_back: CallBack = CallBack.NONE
    call_back_owed: Urgency = Urgency.NONE


@dataclass(frozen=True)
class Affiliation:
    """A group or functional alias, as a client has last heard of it."""
    target: str
    user: str
    client_id: str | None
    status: AffiliationStatus
    is_alias: bool


@dataclass(frozen=True)
class GroupState:
    emergency: bool
    imminent_peril: bool
    broadcast: bool
    participants: int
    alerts: int
    session_identity: str | None
    pair: str | None = None
    criteria: str | None = None


def state_name(machine: Machine, state: int) -> str:
    """Such as "in-progress" for state 2 of Machine.MEG."""
    which = number(machine, Machine, "machine")
    name = 0 <= expect(state, int, "state") < 2**32 and lib.mcptt_machine_state_name(which, state)
    if not name:
        raise ArgumentError(f"{machine} has no state {state}")
    return string_from(name)


def clock_ms() -> int:
    return time.monotonic_ns() // 1_000_000


def context_struct(structs: Structs, context: Context) -> Any:
    known = structs.of(context, Context, "context")
    if context.now_ms is None:
        known.now_ms = clock_ms()
    if context.random is None:
        known.random = os.urandom(len(known.random))
    if context.ports_in_use is not None and 8 * len(context.ports_in_use) < known.port_count // 4:
        raise ArgumentError("context.ports_in_use needs a bit for each four ports")
    return known


class Session(Handle):
    """A served user, a group, a private call, a device or an IWF user. It can be pickled."""

    def __init__(self, role: Role, owner: str = "") -> None:
        self._owned = make("session", lib.mcptt_session_new, number(role, Role, "role"),
                           string(owner, "owner"), ffi.NULL)

    @classmethod
    def load(cls, saved: bytes | bytearray | memoryview) -> "Session":
        data = as_bytes(saved, "saved")
        session = cls.__new__(cls)
        session._owned = make("session", lib.mcptt_session_load, data, len(data), ffi.NULL)
        return session

    def save(self) -> bytes:
        return written(lib.mcptt_session_save, self._pointer)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.load, (self.save(),)

    def __repr__(self) -> str:
        return f"<Session {self.role} {self.owner}>"

    @property
    def role(self) -> Role:
        return Role(lib.mcptt_session_role(self._pointer))

    @property
    def owner(self) -> str:
        return string_from(lib.mcptt_session_owner(self._pointer))

    @property
    def version(self) -> int:
        with lock:
            return int(lib.mcptt_session_version(self._pointer))

    def changes(self, decision: Decision) -> bytes:
        """For apply() on a copy; empty if nothing changes. Ask before the commit."""
        size = ffi.new("size_t *")
        with lock:
            ask = (lib.mcptt_session_changes, self._pointer,
                   expect(decision, Decision, "decision")._pointer)
            call(*ask, ffi.NULL, 0, size)
            buffer = ffi.new("char[]", size[0])
            call(*ask, buffer, size[0], size)
        return bytes(ffi.buffer(buffer, size[0]))

    def apply(self, changes: bytes | bytearray | memoryview) -> None:
        """Follows a commit to another copy. Raises StaleError if they are of another version."""
        data = as_bytes(changes, "changes")
        call(lib.mcptt_session_apply, self._pointer, data, len(data))

    def decide(self, context: Context, event: Event | Message) -> Decision:
        """Says what the session's role must do. Nothing changes until commit()."""
        if isinstance(event, Message):
            event = Event(EventType.MESSAGE, message=event)
        with Structs() as structs:
            known = context_struct(structs, context)
            return decision_from(make("decision", lib.mcptt_decide, self._pointer, known,
                                      structs.of(event, Event, "event")))

    def commit(self, decision: Decision) -> None:
        """Raises StaleError if the session has changed since the decision was made."""
        call(lib.mcptt_session_commit, self._pointer,
             expect(decision, Decision, "decision")._pointer)

    def handle(self, context: Context, event: Event | Message) -> Decision:
        """Decides and commits, with no other thread in between."""
        with lock:
            decision = self.decide(context, event)
            self.commit(decision)
        return decision

    def resume(self, now_ms: int | None = None) -> Decision:
        """What a loaded session had under way: keys, timers, sends. It needs no commit."""
        now_ms = clock_ms() if now_ms is None else expect(now_ms, int, "now_ms")
        if not 0 <= now_ms < 2**64:
            raise ArgumentError("now_ms is out of range")
        return decision_from(make("decision", lib.mcptt_session_resume, self._pointer, now_ms))

    def count(self, what: Count = Count.RECORDS) -> int:
        """With no records, the session can be dropped without loss."""
        with lock:
            return int(lib.mcptt_session_count(self._pointer, number(what, Count, "what")))

    def client_state(self, target: str | None = None) -> ClientState:
        """What a client or IWF holds about a group or another user."""
        return self._state(ClientState, lib.mcptt_session_client_state,
                           optional_string(target, "target"))

    def affiliations(self) -> tuple[Affiliation, ...]:
        """A client's groups and aliases, and those of the users that it follows."""
        found, state = [], blank(Affiliation)
        with lock:
            for index in itertools.count():
                call(lib.mcptt_session_affiliation_at, self._pointer, index, state)
                if not state.target:
                    break
                found.append(read(Affiliation, state))
        return tuple(found)

    def publishers(self) -> tuple[str, ...]:
        """At the owner of a group or functional alias: the users who have published it."""
        found: list[str] = []
        user = ffi.new("char **")
        with lock:
            while True:
                call(lib.mcptt_session_publisher_at, self._pointer, len(found), user)
                if not user[0]:
                    return tuple(found)
                found.append(string_from(user[0]))

    def group_state(self) -> GroupState:
        """What a controlling or non-controlling function holds."""
        return self._state(GroupState, lib.mcptt_session_group_state)

    def _state(self, cls: Callable[..., T], function: Any, *arguments: Any) -> T:
        state = blank(cls)
        with lock:  # its strings last only until the next commit
            call(function, self._pointer, *arguments, state)
            return read(cls, state)
