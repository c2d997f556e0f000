"""Drives a live unit with PyPI's adm-osc and python-osc, and checks what it answers.

Prints the port on which it waits for answers, then reads the unit's OSC port.
"""

import math
import queue

from adm_osc import stable_params
from adm_osc.client_server import OscClientServer
from pythonosc.osc_bundle_builder import IMMEDIATELY, OscBundleBuilder
from pythonosc.osc_message_builder import build_msg

answers: queue.Queue = queue.Queue()
listener = OscClientServer("127.0.0.1", out_port=9, in_port=0)
listener.dispatcher.map("/*", lambda address, *values: answers.put((address, values)))
print(listener.server.server_address[1], flush=True)
unit = OscClientServer("127.0.0.1", out_port=int(input()), in_port=0)


def expect(address, *expected):
    heard_address, heard = answers.get(timeout=30)
    assert heard_address == address, (heard_address, address)
    assert len(heard) == len(expected), (address, heard)
    for value, wanted in zip(heard, expected):
        assert type(value) is type(wanted), (address, heard)
        assert value == wanted or math.isclose(value, wanted, abs_tol=1e-4), (address, heard)


def objects():
    unit.send_object_cartesian_position(1, [-0.5, 0.5, 0.0])
    unit.query_object_polar_position(1)
    expect("/adm/obj/1/aed", 45.0, 0.0, math.sqrt(0.5))

    unit.send_object_polar_position(2, [-90.0, 30.0, 1.0])
    unit.send_object_position_y(2, 0.25)
    unit.query_object_cartesian_position(2)
    expect("/adm/obj/2/xyz", math.sqrt(0.75), 0.25, 0.5)

    for parameter, value in [
        (stable_params.w, 0.25),
        (stable_params.gain, 0.5),
        (stable_params.dref, 0.2),
        (stable_params.dmax, 21.5),
        (stable_params.mute, 1),
        (stable_params.name, "Ariel, aloft"),
    ]:
        unit.send_object_value(64, parameter, value)
        unit.query_object_value(64, parameter)
        expect(f"/adm/obj/64/{parameter.osc_command}", value)


def listener_and_scene():
    unit.send_listener_cartesian_position([0.2, -0.4, 0.0])
    unit.send_listener_orientation([10.0, 20.0, 30.0])
    unit.send_listener_position_yaw(-45.0)
    unit.send_program_change("storm")
    unit.query_listener_cartesian_position()
    expect("/adm/lis/xyz", 0.2, -0.4, 0.0)
    unit.query_listener_orientation()
    expect("/adm/lis/ypr", -45.0, 20.0, 30.0)
    unit.query_object_program_change()
    expect("/adm/env/change", "storm")


def bundles_and_wildcards():
    inner = OscBundleBuilder(IMMEDIATELY)
    inner.add_content(build_msg("/adm/obj/{3,5}/x", -7))
    outer = OscBundleBuilder(IMMEDIATELY)
    outer.add_content(build_msg("/adm/obj/*/x", 0.5))
    outer.add_content(inner.build())
    outer.add_content(build_msg("/haasbox/output/2/level", [-6, "over", 0]))
    unit.send(outer.build())
    unit.query_all_objects_value(stable_params.x)
    for number in range(1, 65):
        expect(f"/adm/obj/{number}/x", -1.0 if number in (3, 5) else 0.5)
    unit.send_message("/haasbox/output/2/level", None)
    expect("/haasbox/output/2/level", -6.0)


try:
    objects()
    listener_and_scene()
    bundles_and_wildcards()
finally:
    listener.server.shutdown()
    unit.server.shutdown()
