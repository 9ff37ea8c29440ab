-- Runs the script that the last argument names, and closes its session.

AudioEngine:set_backend("None (Dummy)", "", "")
dofile(table.remove(arg))
close_session()
-- Whatever the script has held goes before the last line is printed, so a crash in removing the plugin fails the test.
collectgarbage()
io.stderr:write("The script has ended\n")
