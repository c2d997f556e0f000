"""Holds 24 Haasbox Sources and the matrix in DawDreamer, with a different noise on each track.

The arguments are the matrix's bundle and the Source's. Each line of input is a number of seconds to
bounce. The answer is how many samples of the 64 outputs were right, and how many were wrong.
"""

import sys

import dawdreamer
import numpy as np

CHANNELS = 64
TRACKS = 24
RATE = 48_000
LONGEST_SECONDS = 4


def main() -> None:
    engine = dawdreamer.RenderEngine(RATE, 256)
    matrix = engine.make_plugin_processor("matrix", sys.argv[1])
    matrix.enable_all_buses()
    frames = LONGEST_SECONDS * RATE
    noise = np.random.default_rng(1).uniform(-0.5, 0.5, (TRACKS, 2, frames)).astype(np.float32)
    expected = np.zeros((CHANNELS, frames), dtype=np.float32)
    graph = []
    for track, sound in enumerate(noise):
        source = engine.make_plugin_processor(f"source {track}", sys.argv[2])
        # The first half are left on Auto. The rest name their inputs, from the top down.
        number = track + 1
        if track >= TRACKS // 2:
            number = CHANNELS + TRACKS // 2 - track
            parameters = source.get_parameters_description()
            (index,) = (each["index"] for each in parameters if each["name"] == "Input")
            source.set_parameter(index, number / CHANNELS)
        expected[number - 1] = (sound[0] + sound[1]) / 2
        player = engine.make_playback_processor(f"track {track}", sound)
        graph += [(player, []), (source, [f"track {track}"])]
    engine.load_graph([*graph, (matrix, [f"source {track}" for track in range(TRACKS)])])

    for line in sys.stdin:
        engine.render(float(line))
        heard = engine.get_audio()
        is_right = heard == expected[:, : heard.shape[1]]
        print("\n=", is_right.sum(), (~is_right).sum(), flush=True)


if __name__ == "__main__":
    main()
