//! Puts the filter between the streams and the default device, and takes it away.

use std::ffi::CString;

use anyhow::{Context, Result};
use pulseaudio::protocol::{
    Command, LoadModuleParams, LookupReply, MoveStreamParams, ServerInfo, SinkInfo, SinkInputInfo,
};

use super::installed::{SINK_PREFIX, Slot};
use super::server::Server;

const PAUSE: std::time::Duration = std::time::Duration::from_millis(20);

/// What the server has at one moment.
struct Scene {
    sinks: Vec<SinkInfo>,
    streams: Vec<SinkInputInfo>,
    default_name: Option<CString>,
}

fn is_filter(sink: &SinkInfo) -> bool {
    sink.name.to_bytes().starts_with(SINK_PREFIX.as_bytes())
}

fn is_of(sink: &SinkInfo, slot: &Slot) -> bool {
    sink.name.to_bytes() == slot.sink_name.as_bytes()
}

impl Scene {
    /// PipeWire gives a sink that it is still making a state that the protocol's crate cannot read, so this asks again.
    fn of(server: &mut Server) -> Result<Self> {
        for _ in 0..50 {
            match Self::now(server) {
                Ok(scene) => return Ok(scene),
                Err(_) => std::thread::sleep(PAUSE),
            }
        }
        Self::now(server)
    }

    fn now(server: &mut Server) -> Result<Self> {
        Ok(Self {
            streams: server.ask(Command::GetSinkInputInfoList)?,
            sinks: server.ask(Command::GetSinkInfoList)?,
            default_name: server.ask::<ServerInfo>(Command::GetServerInfo)?.default_sink_name,
        })
    }

    fn default(&self) -> Option<&SinkInfo> {
        self.sinks.iter().find(|sink| Some(&sink.name) == self.default_name.as_ref())
    }

    fn filter(&self, slot: &Slot) -> Option<&SinkInfo> {
        self.sinks.iter().find(|sink| is_of(sink, slot))
    }

    /// The stream in which a filter plays.
    fn output_of(&self, filter: &SinkInfo) -> Option<&SinkInputInfo> {
        self.streams
            .iter()
            .find(|it| it.owner_module_index.is_some() && it.owner_module_index == filter.owner_module_index)
    }

    fn device_of(&self, filter: &SinkInfo) -> Option<&SinkInfo> {
        self.output_of(filter)
            .and_then(|output| self.sinks.iter().find(|sink| sink.index == output.sink_index))
    }

    /// The default device. If a filter has been chosen as that, it is the device behind the filter.
    fn device(&self) -> Option<&SinkInfo> {
        let default = self.default()?;
        if is_filter(default) { self.device_of(default) } else { Some(default) }
    }

    /// Moves the programs' streams. One that may not be moved, or has ended meanwhile, stays as it is.
    fn move_streams(&self, server: &mut Server, from: &SinkInfo, to: &SinkInfo) {
        let outputs: Vec<u32> = self
            .sinks
            .iter()
            .filter(|it| is_filter(it))
            .filter_map(|it| Some(self.output_of(it)?.index))
            .collect();
        for stream in
            self.streams.iter().filter(|it| it.sink_index == from.index && !outputs.contains(&it.index))
        {
            let _ = move_stream(server, stream, to);
        }
    }

    fn unload(&self, server: &mut Server, filter: &SinkInfo, heir: Option<&SinkInfo>) -> Result<()> {
        heir.into_iter().for_each(|heir| self.move_streams(server, filter, heir));
        if let Some(device) = self.device().filter(|_| self.default_name.as_ref() == Some(&filter.name)) {
            server.order(Command::SetDefaultSink(device.name.clone()))?;
        }
        filter
            .owner_module_index
            .into_iter()
            .try_for_each(|module| server.order(Command::UnloadModule(module)))
    }
}

fn move_stream(server: &mut Server, stream: &SinkInputInfo, to: &SinkInfo) -> Result<()> {
    let params =
        MoveStreamParams { index: Some(stream.index), device_index: Some(to.index), device_name: None };
    server.order(Command::MoveSinkInput(params))
}

/// Does whatever is lacking for this slot's filter, and no other, to be on all that plays through the default device.
pub fn route(server: &mut Server, slot: &Slot) -> Result<()> {
    let mut scene = Scene::of(server)?;
    if scene.filter(slot).is_none() {
        let Some(device) = scene.device() else { return Ok(()) };
        scene = load(server, slot, device)?;
    }
    let (Some(filter), Some(device)) = (scene.filter(slot), scene.device()) else { return Ok(()) };
    // Until the filter is seen to play through the device, no stream is trusted to it.
    match scene.output_of(filter) {
        Some(output) if output.sink_index == device.index => scene.move_streams(server, device, filter),
        Some(output) => return move_stream(server, output, device).or(Ok(())),
        None => return Ok(()),
    }
    scene
        .sinks
        .iter()
        .filter(|it| is_filter(it) && !is_of(it, slot))
        .try_for_each(|old| scene.unload(server, old, Some(filter)))
}

/// Loads the filter, and returns the scene once that plays through the device.
fn load(server: &mut Server, slot: &Slot, device: &SinkInfo) -> Result<Scene> {
    slot.read()?;
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    let arguments = format!(
        "sink_name={} sink_master={} plugin={} label=desktop channels=2 channel_map=front-left,front-right \
         sink_properties=device.description=StereoFX",
        slot.sink_name,
        quoted(&device.name.to_string_lossy()),
        quoted(&slot.library().to_string_lossy()),
    );
    let params =
        LoadModuleParams { name: c"module-ladspa-sink".into(), arguments: Some(CString::new(arguments)?) };
    let refusal = || format!("the sound server has refused {}. Its log says why", slot.library().display());
    let LookupReply(module) = server.ask(Command::LoadModule(params)).with_context(refusal)?;
    // PipeWire answers before it has linked the filter.
    for _ in 0..1000 {
        let scene = Scene::of(server)?;
        if scene.filter(slot).is_some_and(|filter| scene.device_of(filter).is_some()) {
            if scene.default().is_some_and(|it| is_of(it, slot)) {
                server.order(Command::SetDefaultSink(device.name.clone()))?;
            }
            return Ok(scene);
        }
        std::thread::sleep(PAUSE);
    }
    server.order(Command::UnloadModule(module))?;
    anyhow::bail!("the sound server has not linked the filter to a device")
}

/// Sends the streams of every other filter of ours back to the device, and unloads those filters.
pub fn unload_all_but(server: &mut Server, kept: Option<&Slot>) -> Result<()> {
    let scene = Scene::of(server)?;
    let mut others =
        scene.sinks.iter().filter(|it| is_filter(it) && kept.is_none_or(|slot| !is_of(it, slot)));
    others.try_for_each(|filter| scene.unload(server, filter, scene.device()))
}

/// The name that users know of the device through which this slot's filter plays, if it does.
pub fn device_of(server: &mut Server, slot: &Slot) -> Result<Option<String>> {
    let scene = Scene::of(server)?;
    let device = scene.filter(slot).and_then(|filter| scene.device_of(filter));
    Ok(device.map(|it| it.description.as_ref().unwrap_or(&it.name).to_string_lossy().into_owned()))
}

/// The name of the default device.
pub fn default_name(server: &mut Server) -> Result<Option<CString>> {
    Ok(server.ask::<ServerInfo>(Command::GetServerInfo)?.default_sink_name)
}
