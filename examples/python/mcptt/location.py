"""Positions, and what a client is asked to report (mcptt/location.h)."""
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from ._call import call
from ._convert import as_bytes, blank, read
from ._native import ffi, lib
from .enums import LocationItem


@dataclass(frozen=True)
class Position:
    latitude: float = 0.0
    longitude: float = 0.0
    cell: str = ""
    lacks_coordinates: bool = False

    @staticmethod
    def read(document: bytes) -> "Position":
        """From the report in a location-info document."""
        text, found = ffi.from_buffer(as_bytes(document, "document")), blank(Position)
        call(lib.mcptt_position_read, (text, len(text)), ffi.NULL, found)
        return read(Position, found)


@dataclass(frozen=True)
class Trigger:
    id: str
    kind: str
    value: str | None = None
    _: KW_ONLY
    points: Sequence[Position] = ()
    is_for_emergencies: bool = False


@dataclass(frozen=True)
class LocationConfig:
    items: LocationItem = LocationItem(0)
    _: KW_ONLY
    emergency_items: LocationItem = LocationItem(0)
    min_interval_s: int = 0
    emergency_min_interval_s: int = 0
    triggers: Sequence[Trigger] = ()
    is_update: bool = False
