-- Holds 24 Haasbox Sources and Haasbox Wide in headless Ardour. Each noise goes to the matrix twice:
-- through a track with a Source on it, and straight to an input 32 higher. The orders are
-- the functions of `orders`. Each answers with the counts of ardour_comparer.lua meanwhile.
-- The argument is a folder for the session.
local folder = arg[1]
local RATE, CHANNELS, TRACKS, REFERENCE = 48000, 64, 24, 32
local RIGHT, WRONG, JUMPS = 1, 2, 3
local TICKS_PER_FRAME = 282240000 // RATE
local WAV_PRESET = "75969a1c-3133-4694-864b-a1fa50e43348"

local function add_bus(name, channels, plugins)
  local order = ARDOUR.PresentationInfo.max_order
  local kind = ARDOUR.PresentationInfo.Flag.AudioBus
  local bus = Session:new_audio_route(channels, channels, nil, 1, name, kind, order):front()
  bus:set_strict_io(false)
  for position, plugin in ipairs(plugins) do
    local processor = ARDOUR.LuaAPI.new_plugin(Session, plugin[1], plugin[2], "")
    assert(not processor:isnil(), "cannot find " .. plugin[1])
    assert(bus:add_processor_by_index(processor, position - 1, nil, true) == 0, "cannot insert it")
  end
  if not bus:panner_shell():isnil() then bus:panner_shell():set_bypassed(true) end
  bus:output():disconnect_all(nil)
  return bus
end

local function connect(from, output, to, input)
  assert(from:output():audio(output - 1):connect(to:input():audio(input - 1):name()) == 0)
end

local function build_session()
  assert(create_session(folder, "test", RATE), "cannot create a session")
  local lua, vst3 = ARDOUR.PluginType.Lua, ARDOUR.PluginType.VST3
  local matrix = add_bus("matrix", CHANNELS, { { "Haasbox Wide", vst3 }, { "Haasbox comparer", lua } })
  local noise = add_bus("noise", TRACKS, { { "Haasbox noise", lua } })
  for number = 1, TRACKS do
    local track = add_bus("Voice " .. number, 1, { { "Haasbox Source", vst3 } })
    connect(noise, number, track, 1)
    connect(track, 1, matrix, 1)
    connect(noise, number, matrix, REFERENCE + number)
  end
end

local function counts()
  local insert = Session:route_by_name("matrix"):nth_plugin(1):to_insert()
  return insert:plugin(0):to_luaproc():shmem():to_int(0):array()
end

local function wait_until(is_so)
  while not is_so() do
    sleep(0.01)
  end
end

local function let_pass(frames)
  local memory = counts()
  local due = memory[RIGHT] + memory[WRONG] + frames
  wait_until(function() return memory[RIGHT] + memory[WRONG] >= due end)
end

local function locate(frame, disposition)
  Session:request_locate(frame, false, disposition, ARDOUR.TransportRequestSource.TRS_UI)
end

local function stop()
  Session:request_stop(false, true, ARDOUR.TransportRequestSource.TRS_UI)
  wait_until(function() return Session:transport_stopped() end)
  let_pass(RATE // 4)
end

local orders = {}

function orders.rest()
  let_pass(RATE)
end

function orders.bounce()
  local export = Session:simple_export()
  export:set_name("bounce")
  export:set_folder(folder)
  export:set_range(0, 3 * RATE)
  export:set_preset(WAV_PRESET)
  assert(export:check_outputs() and export:run_export(), "cannot export")
end

function orders.loop()
  Session:request_play_loop(true, false)
  local memory = counts()
  local due = memory[JUMPS] + 4
  wait_until(function() return memory[JUMPS] >= due end)
  stop()
end

function orders.jump()
  for _, frame in ipairs { 5 * RATE + 17, RATE + 333 } do
    locate(frame, ARDOUR.LocateTransportDisposition.MustRoll)
    wait_until(function()
      local played = Session:transport_sample() - frame
      return played > RATE // 2 and played < 3 * RATE
    end)
  end
  stop()
end

-- Adds a track whose Source asks for input 7.
function orders.duplicate()
  local track = add_bus("Understudy", 1, { { "Haasbox Source", ARDOUR.PluginType.VST3 } })
  assert(ARDOUR.LuaAPI.set_processor_param(track:nth_plugin(0), 0, 7), "cannot set its input")
end

function orders.save()
  assert(Session:save_state("", false, false, false, false, false) == 0, "cannot save")
end

-- Lua cannot give a session a loop, so one is written into its file: frames 1,001 to 20,011.
local function add_loop(path)
  local file = assert(io.open(path))
  local text = file:read("a")
  file:close()
  local loop = '<Location id="999999" name="Loop" flags="IsAutoLoop" start="a%d" end="a%d" locked="0"/>'
  loop = "<Locations>" .. loop:format(1001 * TICKS_PER_FRAME, 20011 * TICKS_PER_FRAME)
  file = assert(io.open(path, "w"))
  file:write((text:gsub("<Locations>", loop):gsub("<Locations/>", loop .. "</Locations>")))
  file:close()
end

function orders.reopen()
  close_session()
  add_loop(folder .. "/test.ardour")
  assert(load_session(folder, "test"), "cannot load the session")
  let_pass(RATE)
end

AudioEngine:set_backend("None (Dummy)", "", "")
build_session()
for order in io.lines() do
  -- Ardour cannot close a session while Lua still holds parts of it.
  collectgarbage()
  local before = { counts()[RIGHT], counts()[WRONG], counts()[JUMPS] }
  collectgarbage()
  orders[order]()
  local after = counts()
  io.write("\n= ", after[RIGHT] - before[RIGHT], " ", after[WRONG] - before[WRONG], " ")
  io.write(after[JUMPS] - before[JUMPS], "\n")
  io.flush()
end
collectgarbage()
close_session()
