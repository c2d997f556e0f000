ardour { ["type"] = "dsp", name = "Haasbox probe" }

-- Stands on both sides of the plugin. It notes the level that arrives on each channel, puts
-- n/128 on channel n, and sends any MIDI message that has been left in its memory.
local CHANNELS = 64
local FRAMES, LENGTH = CHANNELS + 1, CHANNELS + 2 -- The message's bytes follow its length.

function dsp_ioconfig()
  return { { audio_in = CHANNELS, audio_out = CHANNELS, midi_in = 1, midi_out = 1 } }
end

function dsp_init()
  self:shmem():allocate(LENGTH + 128)
  self:shmem():clear()
end

function dsp_run(ins, outs, frames)
  local memory = self:shmem():to_float(0):array()
  for channel = 1, CHANNELS do
    memory[channel] = ins[channel]:array()[frames]
    ARDOUR.DSP.memset(outs[channel], channel / 128, frames)
  end
  if memory[LENGTH] > 0 then
    local bytes = {}
    for index = 1, memory[LENGTH] do
      bytes[index] = math.floor(memory[LENGTH + index])
    end
    midiout[1] = { time = 1, data = bytes }
    memory[LENGTH] = 0
  end
  memory[FRAMES] = memory[FRAMES] + frames
end
