//! The SynthInstrument: voice allocation over one kind of SynthPatch.

mod pool;
mod preemption;
mod synth_patch;

use pool::Pool;
pub use preemption::{Candidate, Policy, earliest_released_then_oldest};
pub use synth_patch::{Stage, SynthPatch, Wake};

use crate::orchestra::{Orchestra, Patch, Shortage, Status, TICK};
use crate::reserve::{CHORD_VOICES, reserved};

pub(crate) const DEFAULT_FADE_SECONDS: f64 = 0.006;
const NEVER: u64 = u64::MAX;

/// What to do with a note, in [`SynthInstrument::revise`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Revision {
    /// Nothing that the voice has to hear of.
    Keep,
    /// Its parameters have changed.
    Update,
    /// Release it.
    Off,
    /// Fade it out as if it had been preempted.
    Cut,
}

/// A note that waits for a preempted voice to fade.
struct Waiting<N> {
    tag: u64,
    note: N,
    arrived_sample: u64,
    /// How long after its start its note-off came, if it has.
    length_ticks: Option<u64>,
}

/// A voice, and what the instrument knows of it.
struct Record<P: SynthPatch> {
    /// The earliest of the times below and the voice's own.
    due: u64,
    candidate: Candidate,
    /// A note-off that is as late as its note-on was.
    off_tick: Option<u64>,
    /// While it fades, the sample at which it stops.
    stop_sample: Option<u64>,
    patch: Patch,
    template_id: u64,
    note: P::Note,
    successor: Option<Waiting<P::Note>>,
    synth: P,
}

/// Plays notes on SynthPatches of one kind. Any number can share an [`Orchestra`].
///
/// Call [`Self::tick`] before each [`Orchestra::advance`]. Only [`Self::new`] allocates.
pub struct SynthInstrument<P: SynthPatch> {
    shared: P::Shared,
    voices: Vec<Record<P>>,
    capacity: usize,
    limit: usize,
    pool: Pool,
    fade_seconds: f64,
    policy: Policy,
    events: u64,
    /// No voice is due before this tick.
    due: u64,
    stolen: u64,
    dropped: u64,
}

impl<P: SynthPatch> SynthInstrument<P> {
    /// An instrument in automatic mode that can hold `capacity` voices.
    pub fn new(shared: P::Shared, capacity: usize) -> Self {
        Self {
            shared,
            voices: reserved(capacity, CHORD_VOICES),
            capacity,
            limit: capacity,
            pool: Pool::new(capacity),
            fade_seconds: DEFAULT_FADE_SECONDS,
            policy: earliest_released_then_oldest,
            events: 0,
            due: NEVER,
            stolen: 0,
            dropped: 0,
        }
    }

    /// What its voices share.
    pub fn shared(&self) -> &P::Shared {
        &self.shared
    }

    /// What its voices share. They hear of a change when they are next updated.
    pub fn shared_mut(&mut self) -> &mut P::Shared {
        &mut self.shared
    }

    /// Sets how long a preempted voice fades, and so how late the new note is. The default is 6 ms.
    pub fn set_fade_seconds(&mut self, seconds: f64) {
        self.fade_seconds =
            if seconds.is_nan() { DEFAULT_FADE_SECONDS } else { seconds.clamp(0.0, 10.0) };
    }

    /// Replaces the choice of the voice to preempt.
    pub fn set_policy(&mut self, policy: Policy) {
        self.policy = policy;
    }

    /// Automatic mode: takes patches from the Orchestra as notes need them, up to `limit` at once.
    pub fn set_automatic(&mut self, orchestra: &mut Orchestra, limit: usize) {
        self.pool.shrink_to(orchestra, 0);
        self.set_limit(limit);
    }

    /// Manual mode: keeps `count` patches of the flavor that `note` needs, and plays on those alone.
    /// Returns how many it could get.
    pub fn set_manual(&mut self, orchestra: &mut Orchestra, count: usize, note: &P::Note) -> usize {
        self.limit =
            self.pool.reserve::<P>(orchestra, &mut self.shared, count.min(self.capacity), note);
        self.limit
    }

    /// Sets the most voices at once. Above the count of manual mode, the rest come from the Orchestra.
    pub fn set_limit(&mut self, limit: usize) {
        self.limit = limit.min(self.capacity);
    }

    /// The voices that are sounding.
    pub fn voices(&self) -> usize {
        self.voices.len()
    }

    /// Whether every voice is being faded out, and no note waits for one.
    pub(crate) fn is_ending(&self) -> bool {
        self.voices.iter().all(|voice| voice.stop_sample.is_some() && voice.successor.is_none())
    }

    /// Every note that sounds or waits to, with its tag.
    pub fn notes(&self) -> impl Iterator<Item = (u64, &P::Note)> {
        self.voices.iter().flat_map(|voice| {
            [(voice.candidate.tag, &voice.note)]
                .into_iter()
                .chain(voice.successor.iter().map(|waiting| (waiting.tag, &waiting.note)))
        })
    }

    /// Gives up every note, for a [`Self::reset`] that follows.
    pub(crate) fn retire_all(&mut self) {
        for voice in self.voices.drain(..) {
            P::retire(&mut self.shared, voice.note);
            if let Some(waiting) = voice.successor {
                P::retire(&mut self.shared, waiting.note);
            }
        }
    }

    /// Whether something holds for the voice that has this tag.
    pub(crate) fn is_voice(
        &mut self,
        tag: u64,
        test: impl Fn(&P, &mut P::Shared, Patch) -> bool,
    ) -> bool {
        let mut voices = self.voices.iter().filter(|voice| voice.candidate.tag == tag);
        voices.any(|voice| test(&voice.synth, &mut self.shared, voice.patch))
    }

    /// The notes that have taken another's voice.
    pub fn stolen(&self) -> u64 {
        self.stolen
    }

    /// The notes that never sounded.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }

    /// Forgets every voice and patch. It goes with [`Orchestra::reset`].
    pub fn reset(&mut self) {
        self.voices.clear();
        self.pool.clear();
        self.events = 0;
        self.due = NEVER;
        self.stolen = 0;
        self.dropped = 0;
    }

    /// Starts a note `offset_samples` into the present tick. If its tag still owns a voice, even a
    /// releasing one, that voice is rearticulated.
    pub fn note_on(
        &mut self,
        orchestra: &mut Orchestra,
        tag: u64,
        note: P::Note,
        offset_samples: usize,
    ) {
        if let Some(waiting) = self
            .voices
            .iter_mut()
            .find_map(|voice| voice.successor.as_mut().filter(|waiting| waiting.tag == tag))
        {
            waiting.length_ticks = None;
            return P::retire(&mut self.shared, std::mem::replace(&mut waiting.note, note));
        }
        let Some(index) = self
            .voices
            .iter()
            .position(|voice| voice.candidate.tag == tag && voice.stop_sample.is_none())
        else {
            let arrived_sample = orchestra.now() * TICK as u64 + (offset_samples % TICK) as u64;
            return self.start(
                orchestra,
                Waiting { tag, note, arrived_sample, length_ticks: None },
                arrived_sample,
            );
        };
        self.events += 1;
        let voice = &mut self.voices[index];
        voice.candidate.started = self.events;
        voice.candidate.released = None;
        voice.off_tick = None;
        P::retire(&mut self.shared, std::mem::replace(&mut voice.note, note));
        orchestra.set_patch_status(voice.patch, Status::Running);
        self.tell(orchestra, index, P::rearticulate);
    }

    /// Changes the parameters of the note with this tag.
    pub fn note_update(
        &mut self,
        orchestra: &mut Orchestra,
        tag: u64,
        mut change: impl FnMut(&mut P::Note),
    ) {
        self.revise(orchestra, |own, note| {
            if own != tag {
                return Revision::Keep;
            }
            change(note);
            Revision::Update
        });
    }

    /// Releases the note with this tag.
    pub fn note_off(&mut self, orchestra: &mut Orchestra, tag: u64) {
        self.revise(orchestra, |own, _| if own == tag { Revision::Off } else { Revision::Keep });
    }

    /// Shows every note that sounds or waits to `decide`, with its tag, and acts on the answer.
    pub fn revise(
        &mut self,
        orchestra: &mut Orchestra,
        mut decide: impl FnMut(u64, &mut P::Note) -> Revision,
    ) {
        for index in 0..self.voices.len() {
            let voice = &mut self.voices[index];
            if let Some(waiting) = &mut voice.successor {
                match decide(waiting.tag, &mut waiting.note) {
                    Revision::Off => {
                        let length_ticks = orchestra.now() - waiting.arrived_sample / TICK as u64;
                        waiting.length_ticks.get_or_insert(length_ticks);
                    }
                    Revision::Cut => {
                        if let Some(waiting) = voice.successor.take() {
                            P::retire(&mut self.shared, waiting.note);
                        }
                    }
                    Revision::Keep | Revision::Update => {}
                }
            }
            if voice.stop_sample.is_none() {
                match decide(voice.candidate.tag, &mut voice.note) {
                    Revision::Keep => {}
                    Revision::Update => self.tell(orchestra, index, P::note_update),
                    Revision::Off if voice.off_tick.is_some() => {}
                    Revision::Off => self.release(orchestra, index),
                    Revision::Cut => self.fade(orchestra, index, orchestra.now() * TICK as u64),
                }
            }
        }
    }

    /// Does what is due before the present tick: envelope segments, ends of phrases, and notes that
    /// have waited for a fade.
    pub fn tick(&mut self, orchestra: &mut Orchestra) {
        let now = orchestra.now();
        // A note that starts in here is due at once, which takes another round.
        while self.due <= now {
            self.due = NEVER;
            for index in (0..self.voices.len()).rev() {
                if self.voices[index].due <= now {
                    self.attend(orchestra, index);
                } else {
                    self.due = self.due.min(self.voices[index].due);
                }
            }
        }
    }

    fn attend(&mut self, orchestra: &mut Orchestra, index: usize) {
        let now = orchestra.now();
        if self.voices[index].off_tick.take_if(|&mut tick| tick <= now).is_some() {
            self.release(orchestra, index);
        }
        let voice = &mut self.voices[index];
        let mut stage = Stage { orchestra, patch: voice.patch, shared: &mut self.shared };
        if stage.orchestra.take_patch_moved(voice.patch) {
            voice.synth.moved(&mut stage);
        }
        let stop_tick = voice.stop_sample.map_or(NEVER, |sample| sample / TICK as u64);
        let own = match voice.synth.wake(&mut stage, &voice.note) {
            Wake::At(tick) => Some(tick.max(now + 1)),
            Wake::Finished if voice.successor.is_none() => None,
            Wake::Never | Wake::Finished => Some(NEVER),
        };
        if let Some(own) = own.filter(|_| stop_tick > now) {
            voice.due = own.min(stop_tick).min(voice.off_tick.unwrap_or(NEVER));
            self.due = self.due.min(voice.due);
            return;
        }
        let Record { patch, template_id, note, successor, synth, stop_sample, .. } =
            self.voices.swap_remove(index);
        synth.note_end(&mut Stage { orchestra, patch, shared: &mut self.shared });
        self.pool.give_back(orchestra, patch, template_id);
        P::retire(&mut self.shared, note);
        if let Some((waiting, sample)) = successor.zip(stop_sample) {
            self.begin(orchestra, waiting, sample);
        }
    }

    fn start(&mut self, orchestra: &mut Orchestra, waiting: Waiting<P::Note>, sample: u64) {
        if self.voices.len() < self.limit {
            self.begin(orchestra, waiting, sample)
        } else {
            self.preempt_for(orchestra, waiting, sample)
        }
    }

    fn begin(&mut self, orchestra: &mut Orchestra, waiting: Waiting<P::Note>, sample: u64) {
        match self.pool.start::<P>(
            orchestra,
            &mut self.shared,
            &waiting.note,
            sample as usize % TICK,
        ) {
            Ok((patch, template_id, synth)) => {
                self.events += 1;
                let candidate = Candidate {
                    tag: waiting.tag,
                    started: self.events,
                    released: None,
                    is_held: true,
                };
                let off_tick = waiting.length_ticks.map(|ticks| orchestra.now() + ticks);
                self.voices.push(Record {
                    due: 0,
                    candidate,
                    off_tick,
                    stop_sample: None,
                    patch,
                    template_id,
                    note: waiting.note,
                    successor: None,
                    synth,
                });
                self.due = 0;
            }
            // A note that has already had one voice stopped for it in vain may not go on to the rest.
            Err(Shortage::Clocks | Shortage::Memory)
                if sample - waiting.arrived_sample <= self.fade_samples(orchestra) =>
            {
                self.preempt_for(orchestra, waiting, sample)
            }
            Err(_) => self.drop_note(waiting.note),
        }
    }

    fn preempt_for(&mut self, orchestra: &mut Orchestra, waiting: Waiting<P::Note>, sample: u64) {
        let unclaimed = self
            .voices
            .iter()
            .position(|voice| voice.stop_sample.is_some() && voice.successor.is_none());
        let mut candidates = self
            .voices
            .iter()
            .filter(|voice| voice.stop_sample.is_none())
            .map(|voice| Candidate { is_held: P::is_held(&voice.note), ..voice.candidate })
            .peekable();
        let index = if unclaimed.is_some() {
            unclaimed
        } else if candidates.peek().is_some() {
            (self.policy)(&mut candidates).and_then(|chosen| {
                self.voices.iter().position(|voice| {
                    voice.candidate.started == chosen.started && voice.stop_sample.is_none()
                })
            })
        } else {
            // Every voice is promised, and the newest note wins over the one that has waited longest.
            (0..self.voices.len()).min_by_key(|&index| {
                self.voices[index].successor.as_ref().map(|waiting| waiting.arrived_sample)
            })
        };
        let Some(index) = index else { return self.drop_note(waiting.note) };
        if self.voices[index].stop_sample.is_none() {
            self.fade(orchestra, index, sample);
            self.stolen += 1;
            orchestra.count_preemption(self.voices[index].patch);
        }
        if let Some(displaced) = self.voices[index].successor.replace(waiting) {
            self.drop_note(displaced.note);
        }
    }

    fn fade_samples(&self, orchestra: &Orchestra) -> u64 {
        (self.fade_seconds * orchestra.sample_rate_hz()).round() as u64
    }

    fn fade(&mut self, orchestra: &mut Orchestra, index: usize, from_sample: u64) {
        let stop_sample = from_sample + self.fade_samples(orchestra);
        self.voices[index].stop_sample = Some(stop_sample);
        self.voices[index].off_tick = None;
        let seconds = (stop_sample / TICK as u64 - orchestra.now()) as f64 * TICK as f64
            / orchestra.sample_rate_hz();
        self.tell(orchestra, index, |synth, stage, _| synth.preempt(stage, seconds));
    }

    fn release(&mut self, orchestra: &mut Orchestra, index: usize) {
        if self.voices[index].candidate.released.is_none() {
            self.events += 1;
            self.voices[index].candidate.released = Some(self.events);
            orchestra.set_patch_status(self.voices[index].patch, Status::Finishing);
            self.tell(orchestra, index, P::note_off);
        }
    }

    fn tell(
        &mut self,
        orchestra: &mut Orchestra,
        index: usize,
        message: impl FnOnce(&mut P, &mut Stage<P::Shared>, &P::Note),
    ) {
        let voice = &mut self.voices[index];
        message(
            &mut voice.synth,
            &mut Stage { orchestra, patch: voice.patch, shared: &mut self.shared },
            &voice.note,
        );
        voice.due = 0;
        self.due = 0;
    }

    fn drop_note(&mut self, note: P::Note) {
        self.dropped += 1;
        P::retire(&mut self.shared, note);
    }
}
