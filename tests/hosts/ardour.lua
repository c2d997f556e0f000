-- Holds Haasbox Wide on a 64-channel bus in headless Ardour, between two of ardour_probe.lua, and
-- takes the orders that tests/src/scripted.rs describes. The argument is a folder for the session.
local folder = arg[1]
local CHANNELS = 64
local FRAMES, LENGTH = CHANNELS + 1, CHANNELS + 2
local SETTLING_FRAMES = 4800

local function answer(text)
  io.write("\n= ", text, "\n")
  io.flush()
end

local function probe_memory(position)
  local insert = Session:route_by_name("matrix"):nth_plugin(position):to_insert()
  return insert:plugin(0):to_luaproc():shmem():to_float(0):array()
end

local function settle()
  local memory = probe_memory(2)
  local due = memory[FRAMES] + SETTLING_FRAMES
  while memory[FRAMES] < due do
    sleep(0.01)
  end
end

local function build_session()
  assert(create_session(folder, "test", 48000), "cannot create a session")
  local order = ARDOUR.PresentationInfo.max_order
  local kind = ARDOUR.PresentationInfo.Flag.AudioBus
  local bus = Session:new_audio_route(CHANNELS, CHANNELS, nil, 1, "matrix", kind, order):front()
  bus:set_strict_io(false)
  local probe = { "Haasbox probe", ARDOUR.PluginType.Lua }
  for position, plugin in ipairs { probe, { "Haasbox Wide", ARDOUR.PluginType.VST3 }, probe } do
    local processor = ARDOUR.LuaAPI.new_plugin(Session, plugin[1], plugin[2], "")
    assert(not processor:isnil(), "cannot find " .. plugin[1])
    assert(bus:add_processor_by_index(processor, position - 1, nil, true) == 0, "cannot insert it")
  end
end

local orders = {}

function orders.levels()
  settle()
  local memory, levels = probe_memory(2), {}
  for channel = 1, CHANNELS do
    levels[channel] = string.format("%.9g", memory[channel])
  end
  return table.concat(levels, " ")
end

function orders.sysex(hex)
  local memory, length = probe_memory(0), 0
  for byte in hex:gmatch("%x%x") do
    length = length + 1
    memory[LENGTH + length] = tonumber(byte, 16)
  end
  memory[LENGTH] = length
  settle()
end

function orders.automate(argument)
  local value, name = argument:match("(%S+) (.*)")
  local insert = Session:route_by_name("matrix"):nth_plugin(1):to_insert()
  local plugin = insert:plugin(0)
  for index = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_label(index) == name then
      local parameter = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index)
      local control = insert:to_automatable():automation_control(parameter, false)
      local plain = control:lower() + tonumber(value) * (control:upper() - control:lower())
      control:set_value(plain, PBD.GroupControlDisposition.NoGroup)
      return settle()
    end
  end
  error("there is no parameter called " .. name)
end

function orders.save()
  assert(Session:save_state("", false, false, false, false, false) == 0, "cannot save")
end

function orders.reopen()
  close_session()
  assert(load_session(folder, "test"), "cannot load the session")
end

AudioEngine:set_backend("None (Dummy)", "", "")
build_session()
for line in io.lines() do
  -- Ardour cannot close a session while Lua still holds parts of it.
  collectgarbage()
  local order, argument = line:match("(%a+) ?(.*)")
  answer(orders[order](argument) or "done")
end
collectgarbage()
close_session()
