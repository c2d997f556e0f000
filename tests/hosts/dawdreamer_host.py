"""Holds the Haasbox VST3 in DawDreamer, and takes the orders that tests/src/scripted.rs describes.

The arguments are the bundle and a folder to work in.
"""

import struct
import sys
from pathlib import Path

import dawdreamer
import numpy as np

CHANNELS = 64
RATE = 48_000
SECONDS = 0.1


def midi_file(sysex: bytes) -> bytes:
    """A standard MIDI file of one message, which is shorter than 128 bytes."""
    track = bytes([0, 0xF0, len(sysex) - 1]) + sysex[1:] + bytes([0, 0xFF, 0x2F, 0])
    return struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, 480, b"MTrk", len(track)) + track


class Host:
    """Each public method is an order."""

    def __init__(self, bundle: str, folder: Path) -> None:
        self._bundle = bundle
        self._folder = folder
        self._state = str(folder / "state")
        self._insert()

    def _insert(self) -> None:
        self._engine = dawdreamer.RenderEngine(RATE, 256)
        self._plugin = self._engine.make_plugin_processor("haasbox", self._bundle)
        self._plugin.enable_all_buses()
        levels = np.arange(1, CHANNELS + 1, dtype=np.float32) / 128
        signal = np.repeat(levels[:, np.newaxis], RATE, axis=1)
        source = self._engine.make_playback_processor("source", signal)
        self._engine.load_graph([(source, []), (self._plugin, ["source"])])

    def levels(self) -> str:
        self._engine.render(SECONDS)
        settled = self._engine.get_audio()[:, round(0.9 * SECONDS * RATE)]
        return " ".join(f"{level:.9g}" for level in settled)

    def sysex(self, message: str) -> None:
        file = self._folder / "sysex.mid"
        file.write_bytes(midi_file(bytes.fromhex(message)))
        self._plugin.load_midi(str(file), all_events=True)
        self._engine.render(SECONDS)
        self._plugin.clear_midi()

    def automate(self, value: str, *name: str) -> None:
        """Plays a lane that slides to the value, which the host then repeats on every block."""
        parameters = self._plugin.get_parameters_description()
        (index,) = (each["index"] for each in parameters if each["name"] == " ".join(name))
        lane = np.linspace(self._plugin.get_parameter(index), float(value), RATE // 20)
        self._plugin.set_automation(index, lane.astype(np.float32))
        self._engine.render(SECONDS)
        self._plugin.set_parameter(index, float(value))

    def bounce(self, seconds: str) -> str:
        self._engine.render(float(seconds))
        return f"{self._engine.get_audio()[1, 2 * RATE :].min():.9g}"

    def export(self, seconds: str) -> str:
        file = self._folder / "output.f32"
        self._engine.render(float(seconds))
        self._engine.get_audio()[1].astype("<f4").tofile(file)
        return str(file)

    def save(self) -> None:
        self._plugin.save_state(self._state)

    def reopen(self) -> None:
        del self._plugin, self._engine
        self._insert()
        self._plugin.load_state(self._state)


def main() -> None:
    host = Host(sys.argv[1], Path(sys.argv[2]))
    for line in sys.stdin:
        order, *arguments = line.split()
        print("\n=", getattr(host, order)(*arguments) or "done", flush=True)


if __name__ == "__main__":
    main()
