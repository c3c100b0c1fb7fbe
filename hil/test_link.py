"""The board's own link code, against a simulated MyoBridge and armband."""

import pytest

from hil.rig import WRAP_MS
from hil.signals import BOOT_TEXT
from hil.simulated_bridge import Conditions

HARDSHIPS = {
    "bursts": Conditions(interval_ms=100),
    "10% loss": Conditions(interval_ms=30, loss=0.1),
    "55% loss": Conditions(interval_ms=30, loss=0.55),
    "stock bridge": Conditions.stock(),
    "truncated frames": Conditions(interval_ms=30, truncation=0.1),
    "noise": Conditions(interval_ms=30, noise=0.1),
}


def test_status_tells_the_stages_the_rate_and_the_battery(rig):
    bridge = rig.plug_in(rig.packets.rest, Conditions(interval_ms=50))
    rig.run(2200)
    status = rig.board.status()
    assert rig.states()[-3:] == ["scanning", "connected", "steering"]
    assert (status.link, status.rate_hz, status.battery) == ("streaming", 200, bridge.battery)
    assert (status.packets, status.lost_packets, status.reconnects) == (bridge.packets_sent, 0, 0)


@pytest.mark.parametrize("hardship", HARDSHIPS)
def test_it_steers_in_spite_of(rig, hardship):
    bridge = rig.plug_in(rig.packets.rest, HARDSHIPS[hardship])
    rig.check_it_steers()
    rig.play(rig.packets.rest, 1000)
    stopped_at = rig.pulses
    rig.run(500)
    assert rig.pulses == stopped_at
    status = rig.board.status()
    assert status.reconnects == 0
    missing = bridge.packets_sent - status.packets
    assert missing / 2 <= status.lost_packets <= missing  # the last second is not yet counted


def test_boot_text_on_the_bridges_line_costs_no_packet(rig):
    bridge = rig.plug_in(rig.packets.rest, Conditions(interval_ms=30))
    for size in range(1, len(BOOT_TEXT), 7):
        rig.deliver(BOOT_TEXT[:size])
        rig.run(30)
    rig.check_it_steers()
    status = rig.board.status()
    assert bridge.packets_sent - status.packets == status.reconnects == 0


@pytest.mark.parametrize("start_ms", [0, WRAP_MS - 2500])
def test_a_link_lost_mid_gesture_stops_the_stand_and_comes_back(rig, start_ms):
    rig.restart(start_ms)
    bridge = rig.plug_in(rig.gesture, Conditions(interval_ms=30))
    rig.run_until(lambda: rig.progress() > 1)
    lost_at_ms = rig.now_ms
    bridge.drop_link(for_ms=3000)
    bridge.play(rig.packets.rest)
    rig.run(2000)
    assert rig.states()[-1] == "scanning"
    rig.run_until(lambda: bridge.streaming)
    rig.run(500)
    assert rig.moved_ms - lost_at_ms <= 180
    assert rig.board.status().reconnects == 1
    rig.check_it_steers()


def test_a_jammed_bridge_is_reset(rig):
    bridge = rig.plug_in(rig.packets.rest, Conditions.stock())
    bridge.drop_link()
    rig.run_until(lambda: bridge.status.name == "DISCOVERING")
    bridge.jam()
    rig.run_until(lambda: bridge.streaming)
    assert bridge.resets == 1
    rig.check_it_steers()


def test_a_thousand_disconnects(rig):
    """Slower boards get ten."""
    count = 1000 if rig.board.identity.board == "native" else 10
    bridge = rig.plug_in(rig.gesture, Conditions.stock())
    for number in range(count):
        rig.run(100 * (number % 4) + 100)
        bridge.drop_link(for_ms=number % 3 * 100)
        rig.run_until(lambda: bridge.streaming)
    rig.check_it_steers()
    assert (rig.board.status().reconnects, bridge.resets) == (count, 0)
