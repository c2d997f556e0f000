ardour { ["type"] = "dsp", name = "Haasbox comparer" }

-- Compares each of the first 24 channels with the one 32 higher. It counts the frames of the blocks
-- in which all are equal and not silent, the frames of the rest, and the jumps of the playhead.
local CHANNELS, TRACKS, REFERENCE = 64, 24, 32
local RIGHT, WRONG, JUMPS = 1, 2, 3
local expected = 0

function dsp_ioconfig()
  return { { audio_in = CHANNELS, audio_out = CHANNELS } }
end

function dsp_init()
  self:shmem():allocate(JUMPS)
  self:shmem():clear()
end

function dsp_run(ins, _, frames)
  local counts, verdict = self:shmem():to_int(0):array(), RIGHT
  for track = 1, TRACKS do
    local reference = ins[REFERENCE + track]
    ARDOUR.DSP.mix_buffers_with_gain(ins[track], reference, frames, -1)
    if ARDOUR.DSP.compute_peak(ins[track], frames, 0) > 0
      or ARDOUR.DSP.compute_peak(reference, frames, 0) == 0 then
      verdict = WRONG
    end
  end
  counts[verdict] = counts[verdict] + frames
  local position = Session:transport_sample()
  if math.abs(position - expected) > 4096 then
    counts[JUMPS] = counts[JUMPS] + 1
  end
  expected = position
end
