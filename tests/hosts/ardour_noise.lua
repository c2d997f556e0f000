ardour { ["type"] = "dsp", name = "Haasbox noise" }

-- Gives a different noise on each output. It runs on whatever the transport does, so a block that
-- is repeated or moved differs from the right one.
local CHANNELS, PERIOD, LONGEST_BLOCK = 24, 100003, 8192
local frame = 0

function dsp_ioconfig()
  return { { audio_in = CHANNELS, audio_out = CHANNELS } }
end

function dsp_init()
  self:shmem():allocate(PERIOD + LONGEST_BLOCK)
  local noise = self:shmem():to_float(0):array()
  for index = 1, PERIOD + LONGEST_BLOCK do
    noise[index] = index > PERIOD and noise[index - PERIOD] or 0.125 + math.random() / 4
  end
end

function dsp_run(_, outs, frames)
  for channel = 1, CHANNELS do
    local start = (frame + 4001 * channel) % PERIOD
    ARDOUR.DSP.copy_vector(outs[channel], self:shmem():to_float(start), frames)
  end
  frame = frame + frames
end
