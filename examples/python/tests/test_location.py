"""Positions and triggers, from Python to the wire and back."""
import unittest

from mcptt import (ArgumentError, Command, Event, EventType, Indication, LocationConfig,
                   LocationItem, Message, Position, Role, Session, Trigger)
from test_support import ANN, VIA, context


class Location(unittest.TestCase):
    def test_a_configuration_reaches_the_client_and_its_report_is_read_in_degrees(self):
        known = context(ANN)
        corners = (Position(0, 0), Position(0, 45), Position(45, 0))
        config = LocationConfig(LocationItem.COORDINATES | LocationItem.SERVING_CELL, triggers=[
            Trigger("in", "EnterSpecificAreaType", points=corners)])
        [message] = Session(Role.PARTICIPATING, ANN.mcptt_id).handle(known, Event(
            EventType.COMMAND, command=Command.CONFIGURE_LOCATION, location_config=config)).sends
        taken = Session(Role.CLIENT, ANN.mcptt_id).handle(known, Message(message.write(VIA)))
        [shown] = [action for action in taken.actions if isinstance(action, Indication)]
        self.assertEqual(shown.location_config.items, config.items)
        [trigger] = shown.location_config.triggers
        self.assertEqual([round(point.longitude) for point in trigger.points], [0, 45, 0])

        here = Position(-33.5, 151.25, "262001" + "01" * 14)
        [report] = Session(Role.CLIENT, ANN.mcptt_id).handle(known, Event(
            EventType.COMMAND, command=Command.REPORT_LOCATION, position=here)).sends
        read = Position.read(report.body)
        self.assertEqual((round(read.latitude, 4), round(read.longitude, 4), read.cell),
                         (-33.5, 151.25, here.cell))

    def test_a_cell_that_is_too_long_is_an_error(self):
        with self.assertRaisesRegex(ArgumentError, "event.position.cell"):
            Session(Role.CLIENT, ANN.mcptt_id).handle(context(ANN), Event(
                EventType.COMMAND, command=Command.REPORT_LOCATION,
                position=Position(cell="1" * 39)))
