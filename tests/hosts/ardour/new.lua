-- Makes an Ardour session with a track for the music, and StereoFX on it or on the master bus.
--
-- After the folder come words of the form name=value:
--   channels=1       the track's channels; it has strict I/O, as Ardour's default is
--   on=master        where the plugin goes
--   unplug=in,out    which of its right pins to disconnect
--   rise=441000      Width rises from 0 to 200 % over so many frames
--   step=Width,0,200 that parameter steps between those values after two seconds
--   twin=1           a second track, inverted and without the plugin
--   Swap=1           any parameter, by its name and in its own unit

--- Since 7.5 Ardour calls every parameter that cannot be automated "hidden", so these are known by their places.
---@type table<integer, string>
local UNNAMED = { [36] = "Phase", [41] = "Listen Only" }

---@type table<string, string>
local options = {}
for i = 2, #arg do
  local name, value = arg[i]:match("(.-)=(.*)")
  options[name] = value
end

create_session(arg[1], "mix", 44100)
---@type integer
local channels = math.tointeger(tonumber(options.channels or "2"))

---@param name string
local function new_track(name)
  local order, mode = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
  local track = Session:new_audio_track(channels, 2, nil, 1, name, order, mode, true):front()
  track:set_strict_io(true)
  return track
end

local track = new_track("music")
if options.twin then
  local polarity = new_track("twin"):phase_control()
  polarity:set_phase_invert(0, true)
  polarity:set_phase_invert(1, true)
end

local plugin = ARDOUR.LuaAPI.new_plugin(Session, "StereoFX", ARDOUR.PluginType.VST3, "")
assert(not plugin:isnil(), "Ardour did not find StereoFX")
local route = options.on == "master" and Session:master_out() or track
route:add_processor_by_index(plugin, 0, nil, true)
local insert = plugin:to_insert()

local left_only = ARDOUR.ChanMapping()
left_only:set(ARDOUR.DataType("audio"), 0, 0)
if (options.unplug or ""):find("in") then
  insert:set_input_map(0, left_only)
end
if (options.unplug or ""):find("out") then
  insert:set_output_map(0, left_only)
end

---@param index integer
---@param points number[][] pairs of a frame and a value
local function automate(index, points)
  local lane = ARDOUR.LuaAPI.plugin_automation(plugin, index)
  for _, point in ipairs(points) do
    lane:add(Temporal.timepos_t(math.tointeger(point[1])), point[2], false, false)
  end
  plugin:to_automatable():automation_control(Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index), false)
    :set_automation_state(ARDOUR.AutoState.Play)
end

local stepped, from, to = (options.step or ""):match("(.-),(.-),(.*)")
local instance = insert:plugin(0)
for i = 0, instance:parameter_count() - 1 do
  local name = UNNAMED[i] or instance:parameter_label(i)
  if options[name] then
    assert(ARDOUR.LuaAPI.set_processor_param(plugin, i, tonumber(options[name])))
    options[name] = nil
  elseif name == "Width" and options.rise then
    automate(i, { { 0, 0 }, { tonumber(options.rise), 200 } })
  elseif name == stepped then
    -- A lane drops a point that repeats the value before it.
    automate(i, { { 0, tonumber(from) }, { 88100, tonumber(from) + 0.01 }, { 88300, tonumber(to) } })
  end
end

for name in pairs(options) do
  assert(name:find("^%l"), "Ardour shows no parameter named " .. name)
end

-- The plugin takes new values in its next process call.
local started = AudioEngine:processed_samples()
while AudioEngine:processed_samples() < started + 4096 do
  ARDOUR.LuaAPI.usleep(10000)
end
Session:save_state("")
