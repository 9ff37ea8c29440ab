-- Makes an Ardour session with one stereo track, on which StereoFX's Width rises from 0 to 200 %.

---@type string, integer
local folder, frames = arg[1], math.tointeger(tonumber(arg[2]))

AudioEngine:set_backend("None (Dummy)", "", "")
create_session(folder, "mix", 44100)
local track = Session:new_audio_track(2, 2, nil, 1, "music", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):front()

local plugin = ARDOUR.LuaAPI.new_plugin(Session, "StereoFX", ARDOUR.PluginType.VST3, "")
assert(not plugin:isnil(), "Ardour did not find StereoFX")
track:add_processor_by_index(plugin, 0, nil, true)

local instance = plugin:to_insert():plugin(0)
for i = 0, instance:parameter_count() - 1 do
  if instance:parameter_label(i) == "Width" then
    local lane = ARDOUR.LuaAPI.plugin_automation(plugin, i)
    lane:add(Temporal.timepos_t(0), 0, false, false)
    lane:add(Temporal.timepos_t(frames), 200, false, false)
    plugin:to_automatable():automation_control(Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, i), false)
      :set_automation_state(ARDOUR.AutoState.Play)
  end
end

Session:save_state("")
close_session()
