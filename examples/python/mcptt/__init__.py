"""MCPTT call control (3GPP TS 24.379): an event and a context in, a decision out.

Classes and fields have the names of the C API, whose headers say what each means.
"""
from . import enums
from ._convert import string_from
from ._native import lib
from .context import (Config, Context, Credentials, Event, Route, User, identity_number,
                      normalise_identity, route)
from .decision import (Action, Await, Decision, Indication, Media, Send, StopRepeating, Timer,
                       Trace)
from .document import Document, DocumentNote, member_rights
from .enums import *  # noqa: F401, F403
from .errors import (ArgumentError, DamagedError, Error, LimitError, OutOfMemoryError, StaleError,
                     StoreError, UnreadableError, VersionError)
from .group import Group, GroupConfig, Member
from .host import (Directory, Host, HostConfig, Input, Item, Neighbour, Output, Packet, Store,
                   branch, session_id)
from .location import LocationConfig, Position, Trigger
from .message import (Fields, Filtered, Header, Message, Part, ReadOptions, RosterEntry, Stream,
                      Value, header_has_parameter, header_parameter, header_uri, uri_has_parameter,
                      uri_parameter)
from .protect import HAS_PROTECTION, Claim, Hop, Key, KeyConfig, Protected, claim
from .session import Affiliation, ClientState, GroupState, Session, state_name

__all__ = [
    "Action", "ArgumentError", "ClientState", "Config", "Context", "Credentials", "DamagedError",
    "Decision", "Error", "Event", "Fields", "Group", "GroupConfig", "GroupState", "Header",
    "Indication", "LimitError", "Media", "Member", "Message", "OutOfMemoryError", "Part",
    "ReadOptions", "RosterEntry", "Route", "Send", "Session", "StaleError", "StopRepeating",
    "Stream", "Timer", "Trace", "UnreadableError", "User", "Value", "VersionError",
    "header_has_parameter", "header_parameter", "header_uri", "identity_number",
    "normalise_identity", "route", "state_name", "uri_has_parameter", "uri_parameter",
    "Affiliation", "Document", "DocumentNote", "member_rights", "Await", "StoreError", "Directory",
    "Host", "HostConfig", "Input", "Item", "Output", "Packet", "Store", "branch", "session_id",
    "Claim", "Filtered", "HAS_PROTECTION", "Hop", "Key", "KeyConfig", "Neighbour", "Protected",
    "claim", "LocationConfig", "Position", "Trigger",
]
__all__ += enums.__all__
__version__ = string_from(lib.mcptt_version())

lib.mcptt_init()
