//! The system's MIDI inputs. Each is connected from when they are plugged in.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use midir::{MidiInput, MidiInputConnection};

use super::midi_queue::{self, MidiReceiver, MidiSender};
use crate::audio_side::SYSTEM_RESET;
use crate::shared::lock;

const NAME: &str = "Patchpoint";

/// On Windows all the ports of a device have one id, so the name is needed too.
#[derive(PartialEq, Eq, Hash)]
struct PortKey {
    id: String,
    name: String,
}

pub struct Keyboards {
    /// For listing them. There is none on a system without MIDI.
    system: Option<MidiInput>,
    connections: HashMap<PortKey, MidiInputConnection<()>>,
    /// Each connection has a thread, so they take turns. The audio thread's end has no lock.
    queue: Arc<Mutex<MidiSender>>,
}

/// CoreMIDI learns of a new device only through the run loop of the thread that first called it.
#[cfg(target_os = "macos")]
fn turn_run_loop() {
    use core_foundation::base::TCFType;
    use core_foundation::runloop::CFRunLoop;
    use core_foundation::string::CFString;

    let mode = CFString::from_static_string("kCFRunLoopDefaultMode");
    CFRunLoop::run_in_mode(mode.as_concrete_TypeRef(), std::time::Duration::from_millis(10), false);
}

impl Keyboards {
    pub fn new() -> (Self, MidiReceiver) {
        let (sender, receiver) = midi_queue::queue();
        let system = MidiInput::new(NAME).ok();
        (Self { system, connections: HashMap::new(), queue: Arc::new(sender.into()) }, receiver)
    }

    /// Connects to those that are new, or lets go of all. Returns how many keyboards there are.
    pub fn connect(&mut self, is_wanted: bool) -> usize {
        let Some(system) = &self.system else { return 0 };
        #[cfg(target_os = "macos")]
        turn_run_loop();
        let key_of = |port: &_| PortKey {
            id: midir::MidiInputPort::id(port),
            name: system.port_name(port).unwrap_or_default(),
        };
        let ports = if is_wanted { system.ports() } else { Vec::new() };
        let mut ports: HashMap<_, _> = ports.iter().map(|port| (key_of(port), port)).collect();
        let before = self.connections.len();
        self.connections.retain(|key, _| ports.remove(key).is_some());
        if self.connections.len() < before {
            // One that has gone cannot end its notes.
            lock(&self.queue).send(&[SYSTEM_RESET]);
        }
        for (key, port) in ports {
            let queue = self.queue.clone();
            let listen = move |_, midi: &[u8], _: &mut ()| lock(&queue).send(midi);
            let input = MidiInput::new(NAME).ok();
            if let Some(connection) =
                input.and_then(|input| input.connect(port, NAME, listen, ()).ok())
            {
                self.connections.insert(key, connection);
            }
        }
        // ALSA always has this one, with nothing behind it.
        self.connections.keys().filter(|key| !key.name.starts_with("Midi Through")).count()
    }
}
