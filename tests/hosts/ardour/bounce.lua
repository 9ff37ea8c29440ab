-- Bounces the track, which Ardour does on the thread that asks for it. With `to-linear` it sets Phase just before.

load_session(arg[1], "mix")
local track = Session:route_by_name("music"):to_track()
local plugin = track:nth_plugin(0)
-- Phase's place among the parameters. Since 7.5 Ardour does not give its name.
local PHASE = 36
if arg[2] == "to-linear" then
  assert(ARDOUR.LuaAPI.set_processor_param(plugin, PHASE, 1))
end
local region = track:bounce_range(0, 176400, ARDOUR.InterThreadInfo(), plugin, true, "bounce")
assert(not region:isnil(), "the bounce failed")
Session:save_state("")
