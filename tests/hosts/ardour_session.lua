-- Opens an exported session in headless Ardour, and carries out one order. The arguments are the
-- session's folder, its name, the order and the order's own. Each line of the answer begins "= ".

local RATE = 48000

local function answer(...)
  io.write("\n= ", table.concat({ ... }, "\t"), "\n")
end

local function save()
  assert(Session:save_state("", false, false, false, false, false) == 0, "cannot save")
end

local function control(name)
  local insert = Session:route_by_name("Haasbox"):nth_plugin(0):to_insert()
  local plugin = insert:plugin(0)
  for index = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_label(index) == name then
      local parameter = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index)
      return insert:to_automatable():automation_control(parameter, false)
    end
  end
  error("there is no parameter called " .. name)
end

local orders = { save = save }

-- Gives each track and bus, whether it is muted and how wide it is, and then each marker.
function orders.describe()
  for route in Session:get_routes():iter() do
    answer(route:name(), route:muted() and "muted" or "on", route:n_outputs():n_audio())
  end
  for location in Session:locations():list():iter() do
    if location:is_mark() then answer(location:name(), location:start():samples()) end
  end
end

-- Says whether each output of a bus is connected to the hardware output of its number.
function orders.hardware(name)
  local output = Session:route_by_name(name):output()
  for index = 0, output:n_ports():n_audio() - 1 do
    answer(tostring(output:audio(index):connected_to("system:playback_" .. index + 1)))
  end
end

-- Puts the lanes of these parameters in Touch mode.
function orders.touch(...)
  for _, name in ipairs { ... } do control(name):set_automation_state(ARDOUR.AutoState.Touch) end
  save()
end

-- Gives the seconds and the value of each point of a parameter's lane.
function orders.lane(name)
  for event in control(name):alist():events():iter() do
    answer(event.when:samples() / RATE, event.value)
  end
end

-- Moves the end of the session, and so of its export.
function orders.finish(seconds)
  local time = Temporal.timepos_t(math.floor(seconds * RATE))
  Session:locations():session_range_location():set_end(time, false)
  save()
end

AudioEngine:set_backend("None (Dummy)", "", "")
assert(load_session(arg[1], arg[2]), "cannot load the session")
orders[arg[3]](table.unpack(arg, 4))
io.flush()
-- Ardour cannot close a session while Lua still holds parts of it.
collectgarbage()
close_session()
