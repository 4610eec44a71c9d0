"""What the host knows, what happened, and to whom (mcptt/context.h, event.h and route.h)."""
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field

from ._call import call, written
from ._convert import Structs, blank, expect, number, read, string
from ._native import lib
from .enums import (Allow, AnswerMode, CallType, Command, CommandFlag, EventType, May, Option,
                    Role, RouteBy, Sender, StackDuty, Urgency, UserFlag)
from .group import Group
from .location import LocationConfig, Position
from .message import Message


@dataclass(frozen=True)
class Config:
    host: str
    _: KW_ONLY
    contact: str | None = None
    originating: str | None = None
    terminating: str | None = None
    pre_established: str | None = None
    controlling: str | None = None
    private_controlling: str | None = None
    normal_priority: str | None = None
    imminent_peril_priority: str | None = None
    emergency_priority: str | None = None
    codecs: str | None = None
    codec_parameters: str | None = None
    options: Option = Option(0)
    stack_duties: StackDuty = StackDuty(0)
    session_expires_s: int = 0
    min_session_expires_s: int = 0
    retry_after_s: int = 0
    emergency_time_limit_s: int = 0
    max_dialogs: int = 0
    max_subscriptions: int = 0
    max_authorisations: int = 0
    rejoin_time_s: int = 0
    max_adhoc_participants: int = 0
    adhoc_time_limit_s: int = 0
    private_time_limit_s: int = 0
    first_to_answer_ring_s: int = 0
    duplex_time_limit_s: int = 0
    adhoc_preconfigured_group: str | None = None
    outbound_proxy: str | None = None
    ioi: str | None = None


@dataclass(frozen=True)
class User:
    mcptt_id: str
    _: KW_ONLY
    public_id: str | None = None
    client_id: str | None = None
    emergency_group: str | None = None
    private_callees: Sequence[str] | None = None  # None means anyone, and [] nobody
    private_callers: Sequence[str] | None = None
    allow: Allow = Allow(0)
    answer_mode: AnswerMode = AnswerMode.UNKNOWN
    flags: UserFlag = UserFlag(0)
    max_group_calls: int = 0
    max_private_calls: int = 0
    floor_priority: int = 0
    max_affiliations: int = 0
    imminent_peril_group: str | None = None
    alert_group: str | None = None
    implicit_groups: Sequence[str] | None = None
    aliases: Sequence[str] | None = None
    access_token: str | None = field(default=None, repr=False)
    max_authorisations: int = 0
    profile_index: int = 0
    may: May = May(0)
    group_selection_users: Sequence[str] | None = None
    private_emergency_recipient: str | None = None
    private_alert_recipient: str | None = None
    default_emergency_group: str | None = None
    default_imminent_peril_group: str | None = None
    default_alert_group: str | None = None
    default_private_recipient: str | None = None
    organization: str | None = None


@dataclass(frozen=True)
class Credentials:
    username: str | None = None
    password: bytes = field(default=b"", repr=False)
    _: KW_ONLY
    realm: str | None = None
    value: str | None = None


@dataclass(frozen=True)
class Context:
    config: Config
    _: KW_ONLY
    user: User | None = None
    group: Group | None = None
    asserted_identity: str | None = None
    media_address: str | None = None
    first_port: int = 0
    port_count: int = 0
    overloaded: bool = False
    now_ms: int | None = None  # None: this machine's monotonic clock, at each decision
    random: bytes | None = None  # None: 16 fresh bytes for each decision
    sender: Sender = Sender.UNKNOWN
    other_media_address: str | None = None
    credentials: Credentials | None = None
    other_groups: Sequence[Group] | None = None
    checked_token: str | None = field(default=None, repr=False)
    ports_in_use: bytes | None = field(default=None, repr=False)
    next_port_set: int = 0
    matching_users: Sequence[str] | None = None
    talking_user: str | None = None
    pairs: Sequence[str] | None = None
    registration: Message | None = None
    calling_user: User | None = None


@dataclass(frozen=True)
class Event:
    type: EventType
    _: KW_ONLY
    leg: int = 0
    message: Message | None = None
    send_id: int = 0
    request_id: int = 0
    timer_id: int = 0
    status: int = 0
    command: Command | None = None
    flags: CommandFlag = CommandFlag(0)
    call_type: CallType = CallType.NONE
    target: str | None = None
    user: str | None = None
    session_identity: str | None = None
    location: bytes = b""
    call_id: str | None = None
    local_tag: str | None = None
    remote_tag: str | None = None
    warning_text: str | None = None
    key_management: str | None = None
    alias: str | None = None
    targets: Sequence[str] | None = None
    criteria: str | None = None
    position: Position | None = None
    trigger_ids: Sequence[str] | None = None
    location_config: LocationConfig | None = None
    time: str | None = None
    urgency: Urgency = Urgency.NONE
    requested_priority: int = 0


@dataclass(frozen=True)
class Route:
    role: Role
    by: RouteBy
    id: str
    group: str | None
    user: str | None
    number: str | None = None
    access_token: str | None = field(default=None, repr=False)
    criteria: str | None = None
    alias: str | None = None
    pair_keys: Sequence[str] | None = None
    calling_user: str | None = None


def route(config: Config, message: Message, role: Role = Role.NONE,
          sender: Sender = Sender.UNKNOWN) -> Route:
    """Which session a message is for. Role.NONE: the host is participating and controlling."""
    found = blank(Route)
    with Structs() as structs:
        call(lib.mcptt_route_message_from, structs.of(config, Config, "config"),
             number(role, Role, "role"), number(sender, Sender, "sender"),
             expect(message, Message, "message")._pointer, found)
    return read(Route, found)


def normalise_identity(uri: str) -> str:
    """The form in which the library compares identities. Index users and groups by it."""
    normal = written(lib.mcptt_identity_normalise, string(uri, "uri"), spare=1)
    return normal.decode(errors="surrogateescape")


def identity_number(uri: str) -> str:
    """The telephone number in a URI, as a tel URI. Empty if there is none."""
    return written(lib.mcptt_identity_number, string(uri, "uri"), spare=1).decode()
