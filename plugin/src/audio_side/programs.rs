//! Program change and bank select, which load the factory's presets by their numbers.

use patchpoint_engine::sound::{Param, Timing};
use patchpoint_presets::programs;

use super::active::Active;
use crate::shared::Shared;

const BANK_PROGRAMS: usize = 128;
const COARSE_BANK: u8 = 0;
const FINE_BANK: u8 = 32;

/// Each channel's two bank controllers.
#[derive(Default)]
pub struct Banks([[u8; 2]; 16]);

impl Banks {
    pub fn listens_to(controller: u8) -> bool {
        matches!(controller, COARSE_BANK | FINE_BANK)
    }

    pub fn control(&mut self, channel: u8, controller: u8, value: u8) {
        if let Some(bank) = self.0.get_mut(usize::from(channel))
            && Self::listens_to(controller)
        {
            bank[usize::from(controller == FINE_BANK)] = value;
        }
    }

    /// Keyboards and hosts differ in which controller they call the bank, so either counts.
    fn first_program(&self, channel: u8) -> usize {
        let [coarse, fine] = self.0[usize::from(channel)];
        usize::from(coarse.max(fine)) * BANK_PROGRAMS
    }
}

impl Active {
    pub fn change_program(&mut self, shared: &Shared, sample: usize, channel: u8, program: u8) {
        let number = self.banks.first_program(channel) + usize::from(program);
        // A song that loops sends its program again, which must not undo the user's edits.
        if self.synth.sound().is_on(Param::ProgramChange) && !shared.program.is_loaded(number) {
            self.load_program(shared, sample, number);
        }
    }

    /// In VST3 this is how most hosts send a program change. They also echo a choice from their menu.
    pub fn take_listed_program(&mut self, shared: &Shared, sample: usize, listed: usize) {
        let first = if listed < BANK_PROGRAMS { self.banks.first_program(0) } else { 0 };
        if shared.program.take_echo(listed) || first + listed == shared.program.number() {
            return;
        }
        if self.synth.sound().is_on(Param::ProgramChange) {
            self.load_program(shared, sample, first + listed);
        } else {
            shared.program.decline(listed);
        }
    }

    fn load_program(&mut self, shared: &Shared, sample: usize, number: usize) {
        let Some(preset) = programs().get(number) else { return };
        for &param in Param::ALL.iter().filter(|param| param.spec().timing != Timing::Setup) {
            let travel = param.spec().to_travel(preset.sound.get(param));
            if travel != shared.parameters.travel(param) {
                self.set_and_report(shared, sample, param, travel);
            }
        }
        let mut sound = preset.sound;
        shared.parameters.read_all(&mut sound);
        self.synth.load_sound(&sound);
        shared.program.load_on_audio_thread(number);
        shared.meters.announce();
    }
}
