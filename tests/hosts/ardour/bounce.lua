-- Sets Phase to Linear and bounces the track at once, which Ardour does on the thread that asks for it.

AudioEngine:set_backend("None (Dummy)", "", "")
load_session(arg[1], "mix")
local track = Session:route_by_name("music"):to_track()
local plugin = track:nth_plugin(0)
local instance = plugin:to_insert():plugin(0)
for i = 0, instance:parameter_count() - 1 do
  if instance:parameter_label(i) == "Phase" then
    assert(ARDOUR.LuaAPI.set_processor_param(plugin, i, 1))
  end
end
local region = track:bounce_range(0, 88200, ARDOUR.InterThreadInfo(), plugin, true, "bounce")
assert(not region:isnil(), "the bounce failed")
Session:save_state("")
close_session()
