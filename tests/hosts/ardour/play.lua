-- Plays the session in real time for two seconds, and prints the master's peaks in dBFS.

load_session(arg[1], "mix")
local meter = Session:master_out():peak_meter()
Session:request_roll(ARDOUR.TransportRequestSource.TRS_UI)
while Session:transport_sample() < 2 * Session:nominal_sample_rate() do
  ARDOUR.LuaAPI.usleep(10000)
end
print("peaks", meter:meter_level(0, ARDOUR.MeterType.MeterMaxPeak), meter:meter_level(1, ARDOUR.MeterType.MeterMaxPeak))
