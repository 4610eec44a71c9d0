"""The answer to an event (mcptt/decision.h and action.h). Each action carries its `leg`."""
from dataclasses import dataclass, field
from typing import Any

from ._call import Handle, Owned, written
from ._convert import blank, optional_string, read
from ._native import ffi, lib
from .enums import (ActionKind, AffiliationStatus, CallType, Direction, IndicationType, MediaOp,
                    Priority, Sender, Urgency, UserRequest, Verdict)
from .errors import ArgumentError
from .location import LocationConfig, Position
from .message import Header, RosterEntry


@dataclass(frozen=True)
class Send:
    """A SIP message to send. It is complete, but for the Via of a request."""
    leg: int
    id: int
    cancels: int
    request_id: int
    method: str
    status: int
    cseq: int
    max_forwards: int
    in_dialog: bool
    repeat: bool
    request_uri: str
    from_uri: str
    to_uri: str
    phrase: str
    next_hop: str
    start_line: str = field(repr=False)
    dialog_headers: tuple[Header, ...] = field(repr=False)
    headers: tuple[Header, ...] = field(repr=False)
    content_type: str = field(repr=False)
    body: bytes = field(repr=False)
    wire: bytes = field(repr=False)
    receiver: Sender = Sender.UNKNOWN

    def write(self, via: str | None = None) -> bytes:
        """The message, with `via` as a request's Via value. A response gets none."""
        wire, send = ffi.from_buffer(self.wire), ffi.new("mcptt_send *")
        send.status, send.wire = self.status, (wire, len(wire))
        send.start_line = wire, self.wire.find(b"\n") + 1
        message = written(lib.mcptt_send_write, send, optional_string(via, "via"))
        if not message:
            raise ArgumentError("via contains a control character")
        return message


@dataclass(frozen=True)
class Media:
    leg: int
    op: MediaOp
    peer_leg: int
    local_address: str | None
    remote_address: str | None
    remote_floor_address: str | None
    local_speech_port: int
    local_floor_port: int
    remote_speech_port: int
    remote_floor_port: int
    codec: str | None
    codec_parameters: str | None
    floor_parameters: str | None
    payload_type: int
    codec_changed: bool
    receive_only: bool
    unconfirmed: bool
    priority: Priority
    call_type: CallType
    session_identity: str | None
    group: str | None
    user: str | None
    warning_text: str | None
    key_management: str | None = None
    transport: str | None = None
    remote_rtcp_address: str | None = None
    remote_rtcp_port: int = 0
    direction: Direction = Direction.SENDRECV


@dataclass(frozen=True)
class Timer:
    leg: int
    id: int
    start: bool
    name: str
    duration_ms: int


@dataclass(frozen=True)
class Indication:
    leg: int
    type: IndicationType
    call_type: CallType
    group: str | None
    user: str | None
    organization: str | None
    text: str | None
    location: bytes
    status: int
    warning: int
    alert: bool
    broadcast: bool
    unconfirmed: bool
    roster: tuple[RosterEntry, ...]
    retry_after_s: int = 0
    affiliation: AffiliationStatus = AffiliationStatus.NONE
    client_id: str | None = None
    alias: str | None = None
    profile_index: int = 0
    multiple_devices: bool = False
    succeeded: bool = False
    in_emergency: bool = False
    request: UserRequest = UserRequest.NONE
    urgency: Urgency = Urgency.NONE
    target: str | None = None
    position: Position | None = None
    location_config: LocationConfig | None = None
    trigger_ids: tuple[str, ...] | None = None
    preconfigured_group: str | None = None


@dataclass(frozen=True)
class StopRepeating:
    leg: int
    send_id: int


@dataclass(frozen=True)
class Await:
    leg: int
    send_id: int


Action = Send | Media | Timer | Indication | StopRepeating | Await


@dataclass(frozen=True)
class Trace:
    clause: str
    step: str
    text: str


@dataclass(frozen=True)
class Decision(Handle):
    verdict: Verdict
    status: int
    warning: int
    leg: int
    clause: str
    reason: str
    explanation: str
    subject: str | None
    actions: tuple[Action, ...]
    trace: tuple[Trace, ...] = field(repr=False)
    unbind: tuple[str, ...]
    bind: tuple[str, ...]
    ended_legs: tuple[int, ...]
    freed_ports: tuple[int, ...] = ()
    taken_ports: tuple[int, ...] = ()
    lacks_ports: bool = False
    tidy_at_ms: int = 0
    sender: Sender = Sender.UNKNOWN

    @property
    def sends(self) -> tuple[Send, ...]:
        return tuple(action for action in self.actions if isinstance(action, Send))

    @property
    def version(self) -> int:
        """The session's version once this is committed."""
        return int(vars(self)["_version"])


def _headers_from(block: Any) -> tuple[Header, ...]:
    lines, header, headers = ffi.new("mcptt_text *", block), blank(Header), []
    while lib.mcptt_header_next(lines, header):
        headers.append(read(Header, header))
    return tuple(headers)


def send_from(send: Any, leg: int) -> Send:
    return read(Send, send, leg=leg, dialog_headers=_headers_from(send.dialog_headers),
                headers=_headers_from(send.headers))


def action_from(action: Any) -> Action:
    kind = ActionKind(action.kind)
    if kind is ActionKind.SEND:
        return send_from(action.send, action.leg)
    if kind is ActionKind.MEDIA:
        return read(Media, action.media, leg=action.leg)
    if kind is ActionKind.TIMER:
        return read(Timer, action.timer, leg=action.leg)
    if kind is ActionKind.INDICATE:
        return read(Indication, action.indication, leg=action.leg)
    if kind is ActionKind.STOP_REPEATING:
        return StopRepeating(action.leg, action.stop_repeating)
    if kind is ActionKind.AWAIT:
        return Await(action.leg, action.awaited)
    raise NotImplementedError(f"the binding has no class for {kind!r}")


def copy_of_decision(pointer: Any) -> Decision:
    actions = tuple(action_from(pointer.actions[index]) for index in range(pointer.action_count))
    decision = read(Decision, pointer, actions=actions)
    vars(decision).update(_version=lib.mcptt_decision_version(pointer))
    return decision


def decision_from(owned: Owned) -> Decision:
    decision = copy_of_decision(owned.pointer)
    vars(decision).update(_owned=owned)  # not a field, so that dataclasses.asdict() works
    return decision
