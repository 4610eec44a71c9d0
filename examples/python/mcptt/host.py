"""The host library: routing, sessions, timers, ports and transactions (mcptt/host.h)."""
import builtins
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Protocol

from ._call import Handle, Owned, call, lock, make, written
from ._convert import Structs, as_bytes, blank, expect, number, read, string, string_from
from ._native import ffi, lib
from .context import Context, Event, User, identity_number, normalise_identity
from .decision import Action, Decision, Send, action_from, copy_of_decision, send_from
from .enums import Command, Holding, ItemOp, OutputKind, OwnDuty, Result, Role, Sender
from .errors import Error, error_from
from .group import Group
from .message import Message, ReadOptions
from .protect import Hop, protect_filter
from .session import Session, clock_ms, context_struct


@dataclass(frozen=True)
class Neighbour:
    has_csk: bool
    role: Role
    user: str | None
    message: Message | None  # it lasts until find_hop() returns
    source: str | None
    send: Send | None
    public_id: str | None


class Directory:
    """Who is who. It knows the users and groups that it is given; override it for more."""

    def __init__(self, users: Sequence[User] = (), groups: Sequence[Group] = ()) -> None:
        self._users = {normalise_identity(user.mcptt_id): user for user in users}
        self._callers = {spell(user.public_id): user for user in users if user.public_id
                         for spell in (identity_number, normalise_identity)}
        self._groups = {normalise_identity(group.config.id): group for group in groups}

    def find_user(self, mcptt_id: str) -> User | None:
        return self._users.get(mcptt_id)

    def find_caller(self, public_id: str) -> User | None:
        return self._callers.get(public_id)

    def check_token(self, token: str, public_id: str) -> User | None:
        """Whose token it is, if it is valid and they may use that identity. Here, nobody's."""
        return None

    def find_group(self, group_id: str) -> Group | None:
        return self._groups.get(group_id)

    def find_matching(self, criteria: str) -> Sequence[str]:
        """The MCPTT IDs of those who meet an ad hoc call's criteria. Here, nobody does."""
        return ()

    def find_hop(self, neighbour: Neighbour) -> Hop | None:
        """A host whose directory overrides this protects its hops."""
        return None


@dataclass(frozen=True)
class Item:
    name: str
    op: ItemOp
    is_checked: bool
    version: int
    bytes: builtins.bytes
    due_ms: int
    lifetime_ms: int


class Store(Protocol):
    """Any exception counts as the store being out of reach, and is the StoreError's cause."""

    def read(self, name: str, offset: int) -> bytes:
        ...

    def write(self, items: Sequence[Item]) -> bool:
        """False if a check fails."""

    def take_due(self, now_ms: int, again_ms: int) -> str | int:
        """A name; or else the time of the first that will be due, or 0."""


@dataclass(frozen=True)
class HostConfig:
    _: KW_ONLY
    read_options: ReadOptions | None = None
    owner: str | None = None
    role: Role = Role.NONE
    own_duties: OwnDuty = OwnDuty(0)
    cache_bytes: int = 0


@dataclass(frozen=True)
class Input:
    bytes: builtins.bytes = field(default=b"", repr=False)
    _: KW_ONLY
    event: Event | None = None
    now_ms: int | None = None  # None: this machine's monotonic clock
    session: int = 0
    owner: str | None = None
    role: Role = Role.NONE
    sender: Sender = Sender.UNKNOWN
    asserted_identity: str | None = None
    source: str | None = None


@dataclass(frozen=True)
class Packet:
    wire: bytes = field(repr=False)
    next_hop: str
    is_response: bool
    request_id: int
    transaction: int


@dataclass(frozen=True)
class Output:
    kind: OutputKind
    role: Role
    session: int
    owner: str | None
    decision: Decision | None
    event: Event | None  # without its message
    timer: str | None
    action: Action | None
    packet: Packet | None
    failure: Error | None


def session_id(role: Role, owner: str) -> int:
    return int(lib.mcptt_host_session_id(number(role, Role, "role"), string(owner, "owner")))


def branch(send: Send) -> int:
    """For the Via of a request, where the caller has its own transactions."""
    lines = "".join(f"{name}: {value}\r\n"
                    for name, value in expect(send, Send, "send").dialog_headers)
    texts = [ffi.new("char[]", string(text, "send")) for text in (send.method, lines)]
    return int(lib.mcptt_host_branch(ffi.new("mcptt_send *", {
        "method": texts[0], "cseq": send.cseq, "dialog_headers": (texts[1], len(texts[1]) - 1)})))


def _copy_of(session: Any) -> Session:
    return Session.load(written(lib.mcptt_session_save, session))


class _Callbacks:
    """What the library calls, and what it is given until the host's call returns."""

    def __init__(self) -> None:
        self.structs = Structs().__enter__()
        self.given: list[Any] = []
        self.raised: BaseException | None = None
        self._functions: list[Any] = []
        self._no_keys = blank(Hop)

    def _fill(self, kind: str, on_failure: Any, **functions: Callable[..., Any]) -> Any:
        struct = ffi.new(f"{kind} *", [ffi.sizeof(kind)])
        for name, function in functions.items():
            self._functions.append(ffi.callback(ffi.typeof(getattr(struct, name)), function,
                                                on_failure, self._keep_exception))
            setattr(struct, name, self._functions[-1])
        return struct

    def _keep_exception(self, kind: object, exception: BaseException, trace: object) -> None:
        self.raised = self.raised or exception

    def _keep(self, data: bytes) -> Any:
        self.given.append(ffi.new("char[]", data))
        return self.given[-1]

    def directory(self, directory: Directory) -> Any:
        def finder(method: Callable[..., User | None]) -> Callable[..., Any]:
            def find(_: Any, *texts: Any) -> Any:
                user = method(*map(string_from, texts))
                return ffi.NULL if user is None else self.structs.of(user, User, "user")
            return find

        def find_group(_: Any, group_id: Any) -> Any:
            self.given.append(group := directory.find_group(string_from(group_id)))
            return ffi.NULL if group is None else expect(group, Group, "group")._pointer

        def find_matching(_: Any, criteria: Any) -> Any:
            found = directory.find_matching(string_from(criteria))
            users = [self._keep(string(user, "what find_matching() gives")) for user in found]
            self.given.append(ffi.new("char *[]", [*users, ffi.NULL]))
            return self.given[-1]

        def find_hop(_: Any, neighbour: Any) -> Any:
            lent = Owned(neighbour.message, lambda _: None)
            try:
                hop = directory.find_hop(read(
                    Neighbour, neighbour,
                    message=Message._holding(lent) if neighbour.message else None,
                    send=send_from(neighbour.send, 0) if neighbour.send else None))
                return ffi.NULL if hop is None else self.structs.of(hop, Hop, "hop")
            except BaseException as exception:
                self.raised = self.raised or exception
                return self._no_keys  # which fails the step, where NULL would send in plain
            finally:
                lent.pointer = None
        return self._fill("mcptt_directory", ffi.NULL, find_hop=find_hop,
                          find_matching=find_matching,
                          find_user=finder(directory.find_user),
                          find_caller=finder(directory.find_caller), find_group=find_group,
                          check_token=finder(directory.check_token))

    def store(self, store: Store) -> Any:
        def read_item(_: Any, name: Any, offset: int, found: Any, error: Any) -> int:
            data = as_bytes(store.read(string_from(name), offset), "what read() gives")
            found[0] = self._keep(data), len(data)
            return Result.OK.value

        def write(_: Any, items: Any, count: int, error: Any) -> int:
            done = store.write([read(Item, items[index]) for index in range(count)])
            return (Result.OK if expect(done, bool, "what write() gives")
                    else Result.ERROR_STALE).value

        def take_due(_: Any, now_ms: int, again_ms: int, name: Any, next_ms: Any,
                     error: Any) -> int:
            found = store.take_due(now_ms, again_ms)
            name[0] = self._keep(string(found, "name")) if isinstance(found, str) else ffi.NULL
            next_ms[0] = 0 if isinstance(found, str) else found
            return Result.OK.value
        return self._fill("mcptt_store", Result.ERROR_STORE.value, read=read_item, write=write,
                          take_due=take_due)

    def end_call(self) -> BaseException | None:
        self.structs.__exit__()
        self.given.clear()
        raised, self.raised = self.raised, None
        return raised


class Host(Handle):
    """Each method that changes it returns all the outputs that follow. If it raises, outputs()
    gives those: a request is answered even then."""

    def __init__(self, context: Context, directory: Directory, config: HostConfig = HostConfig(),
                 store: Store | None = None) -> None:
        self._structs = Structs().__enter__()
        self._callbacks = _Callbacks()
        self._waiting: list[Output] = []
        self._is_busy = False
        struct = self._structs.of(config, HostConfig, "config")
        struct.context = self._context = context_struct(self._structs, context)
        parts = (self._callbacks.directory(expect(directory, Directory, "directory")),
                 ffi.NULL if store is None else self._callbacks.store(store))
        struct.directory, struct.store = parts
        if getattr(directory.find_hop, "__func__", None) is not Directory.find_hop:
            struct.filter, struct.iv_seed = protect_filter(), os.urandom(16)
        else:
            parts[0].find_hop = ffi.NULL
        self._owned = make("host", lib.mcptt_host_new, struct)

    @property
    def overloaded(self) -> bool:
        return bool(self._context.overloaded)

    @overloaded.setter
    def overloaded(self, overloaded: bool) -> None:
        self._context.overloaded = expect(overloaded, bool, "overloaded")

    @property
    def deadline(self) -> int | None:
        with lock:
            due_ms = int(lib.mcptt_host_deadline(self._pointer))
        return None if due_ms == 2**64 - 1 else due_ms

    def _each_output(self) -> Iterator[Output]:
        while output := lib.mcptt_host_next(self._pointer):
            event, is_decision = output.event, output.kind == OutputKind.DECISION.value
            yield read(Output, output,
                       decision=copy_of_decision(output.decision) if is_decision else None,
                       event=read(Event, event, message=None,
                                  command=Command(event.command) if event.command else None)
                       if event else None,
                       action=action_from(output.action) if output.action else None,
                       failure=error_from(output.failure) if output.failure else None)

    def _call(self, function: Any, *arguments: Any, then: Callable[[], Any] | None = None) -> Any:
        with lock:
            if self._is_busy:
                raise RuntimeError("a directory or a store must not call its host")
            self._is_busy, failure = True, None
            try:
                call(function, self._pointer, *arguments)
                result = then() if then else None
            except Error as error:
                failure = error
            finally:
                self._waiting += self._each_output()
                self._is_busy, raised = False, self._callbacks.end_call()
            if failure:
                raise failure from raised
            if raised and not any(output.failure for output in self._waiting):
                raise raised
            return result if then else self.outputs()

    def outputs(self) -> list[Output]:
        with lock:
            waiting, self._waiting = self._waiting, []
        return waiting

    def take(self, given: Input) -> list[Output]:
        with Structs() as structs:
            struct = structs.of(given, Input, "input")
            struct.now_ms = clock_ms() if given.now_ms is None else given.now_ms
            return list(self._call(lib.mcptt_host_take, struct))

    def tick(self, now_ms: int | None = None) -> list[Output]:
        """Deals with one thing that is due, if any is."""
        return list(self._call(lib.mcptt_host_tick, clock_ms() if now_ms is None else now_ms))

    def undeliverable(self, packet: Packet, status: int = 0) -> list[Output]:
        return list(self._call(lib.mcptt_host_undeliverable,
                               expect(packet, Packet, "packet").transaction, status))

    def adopt(self, session: Session, now_ms: int | None = None) -> list[Output]:
        saved = expect(session, Session, "session").save()
        return list(self._call(lib.mcptt_host_adopt, saved, len(saved),
                               clock_ms() if now_ms is None else now_ms))

    def session(self, session_id: int) -> Session | None:
        """A copy."""
        found = ffi.new("const mcptt_session **")
        copy: Session | None = self._call(lib.mcptt_host_session, session_id, found,
                                          then=lambda: _copy_of(found[0]) if found[0] else None)
        return copy

    def sessions(self) -> list[Session]:
        """Copies of those in the host's memory."""
        copies, session = [], ffi.NULL
        with lock:
            while session := lib.mcptt_host_session_after(self._pointer, session):
                copies.append(_copy_of(session))
        return copies

    def count(self, what: Holding) -> int:
        with lock:
            return int(lib.mcptt_host_count(self._pointer, number(what, Holding, "what")))
