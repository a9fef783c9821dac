-- `ardour7-lua steps.lua make|reopen|song FOLDER` works Ardour as a user would. The first two export
-- each take to FOLDER/NAME.wav, for `cargo xtask ardour`. The last makes the project for `ardour-window`.

local stage, folder = arg[1], arg[2]
local project = folder .. "/project"
local RATE_HZ = 48000
local SAMPLES = 4 * RATE_HZ
-- Each is a beat, a length in beats and a key.
local NOTES = { { 0, 2, 57 }, { 1, 2, 63 }, { 2, 1, 66 }, { 3, 3, 60 }, { 4, 2, 64 } }

local function export(take)
	local job = Session:simple_export()
	job:set_name(take)
	job:set_folder(folder)
	job:set_range(0, SAMPLES)
	assert(job:set_preset(os.getenv("EXPORT_PRESET")), "there is no export preset")
	assert(job:check_outputs() and job:run_export(), "the export failed")
end

local function add_track()
	local synth = ARDOUR.LuaAPI.new_plugin_info("Patchpoint", ARDOUR.PluginType.VST3)
	assert(not synth:isnil(), "the scan has not found Patchpoint")
	local midi = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1)
	local stereo = ARDOUR.ChanCount(ARDOUR.DataType("audio"), 2)
	local last, mode = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
	return Session:new_midi_track(midi, stereo, true, synth, nil, nil, 1, "Synth", last, mode, true):front()
end

local function write_notes(track, notes, samples)
	-- Without the GUI, bouncing the empty track is the way to get a region.
	local progress, no_processor = ARDOUR.InterThreadInfo(), ARDOUR.LuaAPI.nil_proc()
	local region = track:bounce_range(0, samples, progress, no_processor, false, "Notes")
	track:playlist():add_region(region, Temporal.timepos_t(0), 1, false)
	local model = region:to_midiregion():midi_source(0):model()
	local edit = model:new_note_diff_command("Write notes")
	for _, note in ipairs(notes) do
		local start, length = Temporal.Beats(note[1], 480), Temporal.Beats(note[2], 0)
		edit:add(ARDOUR.LuaAPI.new_noteptr(0, start, length, note[3], 100))
	end
	model:apply_command(Session, edit)
end

local function play(track)
	local meter, loudest_db = track:peak_meter(), -math.huge
	Session:request_locate(0, false, ARDOUR.LocateTransportDisposition.MustRoll, ARDOUR.TransportRequestSource.TRS_UI)
	for _ = 1, 600 do
		ARDOUR.LuaAPI.usleep(50000)
		-- The first channel is the MIDI.
		loudest_db = math.max(loudest_db, meter:meter_level(1, ARDOUR.MeterType.MeterPeak))
		if Session:transport_rolling() and Session:transport_sample() > SAMPLES then break end
	end
	Session:request_stop(false, false, ARDOUR.TransportRequestSource.TRS_UI)
	assert(loudest_db > -40, "the track is silent while the transport rolls")
	print(string.format("Played in real time, with the track's meter at %.1f dBFS", loudest_db))
end

local function parameter(plugin, name)
	for index = 0, plugin:parameter_count() - 1 do
		if plugin:parameter_label(index) == name then return index end
	end
	error("there is no parameter " .. name)
end

local function make()
	assert(create_session(project, "project", RATE_HZ), "cannot make a project")
	local track = add_track()
	local insert = track:nth_plugin(0)
	local plugin = insert:to_insert():plugin(0)
	write_notes(track, NOTES, SAMPLES)
	export("init")

	assert(plugin:load_preset(plugin:preset_by_label("Rock Organ")), "the program does not load")
	export("program")

	assert(plugin:load_preset(plugin:preset_by_label("Exported")), "the exported preset does not load")
	export("exported")

	assert(plugin:load_preset(plugin:preset_by_label("Stored")), "the preset does not load")
	export("preset")

	assert(ARDOUR.LuaAPI.set_processor_param(insert, parameter(plugin, "Pan"), 0.2))
	export("edited")

	local index = parameter(plugin, "Level")
	local _, curve = ARDOUR.LuaAPI.plugin_automation(insert, index)
	curve:add(Temporal.timepos_t(0), 0.9, false, false)
	curve:add(Temporal.timepos_t(SAMPLES), 0.3, false, false)
	local lane = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index)
	insert:to_automatable():automation_control(lane, false):set_automation_state(ARDOUR.AutoState.Play)
	export("automated")
	play(track)
	assert(Session:save_state("", false, false, false, false, false) == 0, "cannot save")
end

local function song()
	assert(create_session(project, "project", RATE_HZ), "cannot make a project")
	local notes = {}
	for beat = 0, 470 do table.insert(notes, { beat, 2, 55 + beat * 5 % 17 }) end
	write_notes(add_track(), notes, 240 * RATE_HZ)
	assert(Session:save_state("", false, false, false, false, false) == 0, "cannot save")
end

local function reopen()
	assert(load_session(project, "project"), "cannot open the project")
	export("reopened")
end

AudioEngine:set_backend("None (Dummy)", "", "")
assert(({ make = make, reopen = reopen, song = song })[stage], "no such stage")()
-- Ardour cannot close a project while Lua holds parts of it.
collectgarbage()
close_session()
