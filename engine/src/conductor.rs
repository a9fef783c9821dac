//! The Conductor: a bounded queue of events with ideal times, and the tempo that maps beats to
//! samples. See Dannenberg and Bencina, "Real-Time Systems Concepts for Computer Music".

use crate::orchestra::TICK;

/// When an event is due. Times are ideal: they are never rounded until the event is dispatched, so
/// a sequence that adds to its own last time gathers no error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Time {
    /// Samples since the start.
    Samples(f64),
    /// Beats since the start. A change of tempo moves it.
    Beats(f64),
}

/// Something that a [`Conductor`] can schedule.
pub trait Schedulable {
    /// Whether losing it could hang a note.
    fn ends_notes(&self) -> bool;
}

/// What became of an event that a full queue had no room for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow<E> {
    /// This event is lost: the new one, or the latest of those that end no note.
    Dropped(E),
    /// The queue holds nothing but note-offs. This is the earliest, and it has to be dispatched now.
    Early(E),
}

/// An event whose time has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Due<E> {
    /// The event.
    pub event: E,
    /// Its ideal time, as it was scheduled.
    pub time: Time,
    /// The nearest sample.
    pub sample: u64,
}

struct Entry<E> {
    /// In the unit of its queue.
    at: f64,
    /// Keeps events of the same time in the order in which they were scheduled.
    number: u64,
    event: E,
}

/// The beat at one sample, from which the tempo leads to all others.
#[derive(Default)]
struct Anchor {
    sample: f64,
    beat: f64,
}

/// Where an entry is: its queue, and its index there.
type Place = (usize, usize);

const SAMPLES: usize = 0;
const BEATS: usize = 1;

/// Holds events until they are due. Only [`Self::new`] allocates.
pub struct Conductor<E> {
    sample_rate_hz: f64,
    anchor: Anchor,
    samples_per_beat: f64,
    /// One in samples and one in beats, each with its earliest last.
    queues: [Vec<Entry<E>>; 2],
    capacity: usize,
    scheduled: u64,
}

impl<E: Schedulable> Conductor<E> {
    /// An empty queue for `capacity` events, at 120 beats a minute.
    pub fn new(sample_rate_hz: f64, capacity: usize) -> Self {
        let capacity = capacity.max(1);
        let queues = [(); 2].map(|()| Vec::with_capacity(capacity));
        Self {
            sample_rate_hz,
            anchor: Anchor::default(),
            samples_per_beat: sample_rate_hz / 2.0,
            queues,
            capacity,
            scheduled: 0,
        }
    }

    /// Empties the queue, and puts beat 0 at sample 0. The tempo stays.
    pub fn reset(&mut self) {
        self.queues.iter_mut().for_each(Vec::clear);
        self.anchor = Anchor::default();
        self.scheduled = 0;
    }

    /// Beats a minute.
    pub fn tempo_bpm(&self) -> f64 {
        60.0 * self.sample_rate_hz / self.samples_per_beat
    }

    /// Changes the tempo from a time on. It is held between 1 and 10,000 beats a minute.
    pub fn set_tempo(&mut self, from: Time, bpm: f64) {
        let samples_per_beat = 60.0 * self.sample_rate_hz / bpm.clamp(1.0, 10_000.0);
        if samples_per_beat != self.samples_per_beat && !bpm.is_nan() {
            self.anchor = Anchor { sample: self.samples(from), beat: self.beats(from) };
            self.samples_per_beat = samples_per_beat;
        }
    }

    /// Puts a beat at a sample, as when a host's transport jumps.
    pub fn locate(&mut self, sample: f64, beat: f64) {
        if sample.is_finite() && beat.is_finite() {
            self.anchor = Anchor { sample, beat };
        }
    }

    /// A time in samples, at the present tempo.
    pub fn samples(&self, time: Time) -> f64 {
        match time {
            Time::Samples(samples) => samples,
            Time::Beats(beats) => {
                self.anchor.sample + (beats - self.anchor.beat) * self.samples_per_beat
            }
        }
    }

    /// A time in beats, at the present tempo.
    pub fn beats(&self, time: Time) -> f64 {
        match time {
            Time::Samples(samples) => {
                self.anchor.beat + (samples - self.anchor.sample) / self.samples_per_beat
            }
            Time::Beats(beats) => beats,
        }
    }

    /// How many more events it can take.
    pub fn room(&self) -> usize {
        self.capacity - self.queues[SAMPLES].len() - self.queues[BEATS].len()
    }

    /// Whether no event is waiting.
    pub fn is_empty(&self) -> bool {
        self.room() == self.capacity
    }

    /// Queues an event. A time that is not a finite number means at once.
    #[must_use = "an early note-off has to be dispatched"]
    pub fn schedule(&mut self, time: Time, event: E) -> Option<Overflow<E>> {
        let (queue, at) = match time {
            Time::Samples(at) if at.is_finite() => (SAMPLES, at),
            Time::Beats(at) if at.is_finite() => (BEATS, at),
            _ => (SAMPLES, 0.0),
        };
        let overflow = match self.room() {
            1.. => None,
            0 if !event.ends_notes() => return Some(Overflow::Dropped(event)),
            // With no note-on left in the queue, no note-off can overtake its own.
            0 => self
                .evict()
                .map(Overflow::Dropped)
                .or_else(|| self.next_before(u64::MAX).map(|due| Overflow::Early(due.event))),
        };
        self.scheduled += 1;
        let index = self.queues[queue].partition_point(|entry| entry.at > at);
        self.queues[queue].insert(index, Entry { at, number: self.scheduled, event });
        overflow
    }

    /// Fills the queue from a sequence of events with their times in seconds, and so loses none.
    /// Fed again after each event that is taken, it plays a sequence of any length.
    pub fn feed(&mut self, sequence: impl Iterator<Item = (f64, E)>) {
        for (seconds, event) in sequence.take(self.room()) {
            let overflow = self.schedule(Time::Samples(seconds * self.sample_rate_hz), event);
            debug_assert!(overflow.is_none());
        }
    }

    /// Takes the earliest event, if it falls before `end_sample`.
    pub fn next_before(&mut self, end_sample: u64) -> Option<Due<E>> {
        let fronts =
            [SAMPLES, BEATS].map(|queue| Some((queue, self.queues[queue].len().checked_sub(1)?)));
        let place = fronts.into_iter().flatten().min_by_key(|&place| self.rank(place))?;
        let sample = self.nearest_sample(place);
        if sample >= end_sample {
            return None;
        }
        let time = self.time(place);
        Some(Due { event: self.remove(place), time, sample })
    }

    /// Takes the earliest event that is due by the end of a tick, with its sample within the tick.
    /// One that is late comes on the first.
    pub fn next_in_tick(&mut self, tick: u64) -> Option<(E, usize)> {
        if self.is_empty() {
            return None;
        }
        let first_sample = tick * TICK as u64;
        let due = self.next_before(first_sample + TICK as u64)?;
        Some((due.event, due.sample.saturating_sub(first_sample) as usize))
    }

    /// Takes the latest event that ends no note.
    fn evict(&mut self) -> Option<E> {
        let spare = [SAMPLES, BEATS].map(|queue| {
            Some((queue, self.queues[queue].iter().position(|entry| !entry.event.ends_notes())?))
        });
        let place = spare.into_iter().flatten().max_by_key(|&place| self.rank(place))?;
        Some(self.remove(place))
    }

    fn remove(&mut self, (queue, index): Place) -> E {
        self.queues[queue].remove(index).event
    }

    fn time(&self, (queue, index): Place) -> Time {
        let at = self.queues[queue][index].at;
        if queue == SAMPLES { Time::Samples(at) } else { Time::Beats(at) }
    }

    /// It is below `u64::MAX`, so that every event falls before that.
    fn nearest_sample(&self, place: Place) -> u64 {
        let sample = (self.samples(self.time(place)) + 0.5) as u64;
        sample.min(u64::MAX - 1)
    }

    fn rank(&self, place @ (queue, index): Place) -> (u64, u64) {
        (self.nearest_sample(place), self.queues[queue][index].number)
    }
}
