"""Writes this folder's audio files with libsndfile (PyPI's soundfile), as an independent encoder.

The tests work out the same signals for themselves: see `triangle` and `sweep` in formats.rs.
"""

import numpy as np
import soundfile


def triangle(frames, channels):
    """Whole numbers of 16 bits, with a different slope on each channel."""
    frame, channel = np.ogrid[:frames, :channels]
    return (np.abs(frame * (7 + 4 * channel) % 60_000 - 30_000) - 15_000) / 32_768


for name, kind, subtype, endian in [
    ("16.aiff", "AIFF", "PCM_16", "FILE"),
    ("24.aiff", "AIFF", "PCM_24", "FILE"),
    ("sowt.aifc", "AIFF", "PCM_16", "LITTLE"),
    ("float.aifc", "AIFF", "FLOAT", "FILE"),
    ("24.rf64", "RF64", "PCM_24", "FILE"),
    ("32-extensible.wav", "WAVEX", "PCM_32", "FILE"),
    ("double.wav", "WAV", "DOUBLE", "FILE"),
]:
    soundfile.write(name, triangle(101, 3), 44_100, subtype, endian, kind)
soundfile.write("triangle.flac", triangle(96_000, 2), 48_000, "PCM_24")
seconds = np.arange(96_000) / 48_000
soundfile.write("sweep.mp3", 0.5 * np.sin(2 * np.pi * (200 + 300 * seconds) * seconds), 48_000)
