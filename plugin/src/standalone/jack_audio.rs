//! Audio and MIDI through JACK.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use jack::{
    AsyncClient, AudioOut, Client, ClientOptions, ClientStatus, Control, MidiIn,
    NotificationHandler, Port, PortFlags, PortSpec, ProcessHandler, ProcessScope,
};

use super::player::BorrowedPlayer;
use crate::audio_side::SYSTEM_RESET;

struct Callback {
    player: BorrowedPlayer,
    outputs: [Port<AudioOut>; 2],
    midi: Port<MidiIn>,
    is_unplugged: Arc<AtomicBool>,
}

impl ProcessHandler for Callback {
    fn process(&mut self, _: &Client, scope: &ProcessScope) -> Control {
        let [left, right] = self.outputs.each_mut().map(|port| port.as_mut_slice(scope));
        let panic =
            self.is_unplugged.swap(false, Ordering::Relaxed).then_some((0, &[SYSTEM_RESET][..]));
        let events = self.midi.iter(scope).map(|midi| (midi.time as usize, midi.bytes));
        self.player.play(left, right, panic.into_iter().chain(events));
        Control::Continue
    }
}

struct Watch(Arc<AtomicBool>);

impl NotificationHandler for Watch {
    #[expect(
        unsafe_code,
        reason = "JACK may call it as it would a signal handler, and it only sets a flag"
    )]
    unsafe fn shutdown(&mut self, _: ClientStatus, _: &str) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[derive(Default)]
pub struct Inputs {
    pub connected: usize,
    pub has_hardware: bool,
}

pub struct JackAudio {
    client: AsyncClient<Watch, Callback>,
    midi_name: String,
    /// Each source is connected once only, so that the user can disconnect it.
    seen: HashSet<String>,
    connected: usize,
    is_lost: Arc<AtomicBool>,
    is_unplugged: Arc<AtomicBool>,
}

impl JackAudio {
    pub fn start(player: BorrowedPlayer) -> Result<Self, String> {
        jack::jack_sys::library().map_err(|error| error.to_string())?;
        jack::set_logger(jack::LoggerType::None);
        let (client, _) = Client::new("Patchpoint", ClientOptions::NO_START_SERVER)
            .map_err(|error| error.to_string())?;
        let mut player = player;
        player.activate(client.sample_rate())?;
        Self::run(client, player).map_err(|error| error.to_string())
    }

    fn run(client: Client, player: BorrowedPlayer) -> Result<Self, jack::Error> {
        let outputs = [
            client.register_port("left", AudioOut::default())?,
            client.register_port("right", AudioOut::default())?,
        ];
        let midi = client.register_port("midi_in", MidiIn::default())?;
        let (names, midi_name) = ([outputs[0].name()?, outputs[1].name()?], midi.name()?);
        let [is_lost, is_unplugged] = [(); 2].map(|()| Arc::<AtomicBool>::default());
        let callback = Callback { player, outputs, midi, is_unplugged: is_unplugged.clone() };
        let client = client.activate_async(Watch(is_lost.clone()), callback)?;
        let flags = PortFlags::IS_INPUT | PortFlags::IS_PHYSICAL;
        let speakers =
            client.as_client().ports(None, Some(AudioOut::default().jack_port_type()), flags);
        for (name, speaker) in names.iter().zip(speakers) {
            // The user can still connect them.
            let _ = client.as_client().connect_ports_by_name(name, &speaker);
        }
        Ok(Self { client, midi_name, seen: HashSet::new(), connected: 0, is_lost, is_unplugged })
    }

    pub fn is_lost(&self) -> bool {
        self.is_lost.load(Ordering::Relaxed)
    }

    /// Connects the keyboards that are new, or where there are none, any new source of MIDI.
    pub fn connect_keyboards(&mut self) -> Inputs {
        let client = self.client.as_client();
        let sources = |flags| {
            client.ports(
                None,
                Some(MidiIn::default().jack_port_type()),
                PortFlags::IS_OUTPUT | flags,
            )
        };
        let hardware = sources(PortFlags::IS_PHYSICAL);
        let has_hardware = !hardware.is_empty();
        let present =
            HashSet::from_iter(if has_hardware { hardware } else { sources(PortFlags::empty()) });
        for source in present.difference(&self.seen) {
            let _ = client.connect_ports_by_name(source, &self.midi_name);
        }
        self.seen = present;
        let connected = client
            .port_by_name(&self.midi_name)
            .and_then(|port| port.connected_count().ok())
            .unwrap_or(0);
        // One that has gone cannot end its notes.
        if std::mem::replace(&mut self.connected, connected) > connected {
            self.is_unplugged.store(true, Ordering::Relaxed);
        }
        Inputs { connected, has_hardware }
    }
}
