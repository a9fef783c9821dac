//! A second or two of what players do, drawn from a seed.

use fastrand::Rng;
use patchpoint_engine::Event;
use patchpoint_engine::sound::Param;

/// Nothing is played before this, so that [`Scene::alone`] has time to prepare.
const FIRST_SECONDS: f64 = 0.1;
/// Every scene ends with a note that is held this long, while nothing else moves.
pub const LAST_NOTE_SECONDS: f64 = 0.6;
/// As often as a keyboard sends a control that moves.
const MESSAGE_SECONDS: f64 = 0.01;
const WHEEL: u8 = 1;
const SUSTAIN: u8 = 64;
const MACROS: [Param; 4] = [Param::Macro1, Param::Macro2, Param::Macro3, Param::Macro4];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    Slurs,
    Trill,
    Pedalling,
    Restrikes,
    Bend,
    Wheel,
    Macro,
}

impl Gesture {
    pub const ALL: [Self; 7] = [
        Self::Slurs,
        Self::Trill,
        Self::Pedalling,
        Self::Restrikes,
        Self::Bend,
        Self::Wheel,
        Self::Macro,
    ];
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    Play(Event),
    Turn(Param, f32),
}

/// A note that begins, because its key goes down or because a mono sound goes back to it.
#[derive(Clone, Copy, Debug)]
pub struct Onset {
    pub seconds: f64,
    pub key: u8,
    pub velocity: u8,
    /// Whether another key was down.
    pub overlaps: bool,
}

#[derive(Clone, Default)]
pub struct Scene {
    /// In order of time.
    pub actions: Vec<(f64, Action)>,
    pub onsets: Vec<Onset>,
    /// What takes the control that it moves to its top.
    pub top: Option<Action>,
    pub seconds: f64,
}

struct Hands {
    random: Rng,
    scene: Scene,
    now: f64,
    keys_down: u8,
    is_mono: bool,
}

impl Hands {
    fn wait(&mut self, least_seconds: f64, most_seconds: f64) {
        self.now += least_seconds + self.random.f64() * (most_seconds - least_seconds);
    }

    fn act(&mut self, action: Action) {
        self.scene.actions.push((self.now, action));
    }

    /// Another key within a fifth, in the range that every pitched preset has.
    fn key_near(&mut self, key: u8) -> u8 {
        let keys = (key - 7).max(57)..=(key + 7).min(84);
        self.random.choice(keys.filter(|&other| other != key).collect::<Vec<_>>()).unwrap()
    }

    fn press(&mut self, key: u8) -> Onset {
        let onset = Onset {
            seconds: self.now,
            key,
            velocity: self.random.u8(30..=127),
            overlaps: self.keys_down > 0,
        };
        self.keys_down += 1;
        self.act(Action::Play(Event::note_on(0, key, onset.velocity)));
        self.scene.onsets.push(onset);
        onset
    }

    fn lift(&mut self, key: u8) {
        self.keys_down -= 1;
        self.act(Action::Play(Event::note_off(0, key)));
    }

    /// Moves a control evenly through these places, in a fifth of a second from one to the next.
    fn sweep(&mut self, places: &[f64], action: impl Fn(f64) -> Action) {
        for ends in places.windows(2) {
            for step in 1..=20 {
                self.act(action(ends[0] + (ends[1] - ends[0]) * f64::from(step) / 20.0));
                self.now += MESSAGE_SECONDS;
            }
        }
    }

    fn slur(&mut self, mut key: u8) -> u8 {
        self.press(key);
        for _ in 0..3 {
            self.wait(0.06, 0.25);
            let next = self.key_near(key);
            self.press(next);
            self.wait(0.0, 0.04);
            self.lift(key);
            key = next;
        }
        key
    }

    fn trill(&mut self, key: u8) {
        let held = self.press(key);
        let upper = key + self.random.u8(1..=2);
        for _ in 0..3 {
            self.wait(0.07, 0.11);
            self.press(upper);
            self.wait(0.07, 0.11);
            self.lift(upper);
            if self.is_mono {
                self.scene.onsets.push(Onset { seconds: self.now + 0.01, overlaps: true, ..held });
            }
        }
    }

    fn pedal(&mut self, mut key: u8) {
        self.act(control(SUSTAIN, 1.0));
        for _ in 0..3 {
            self.press(key);
            self.wait(0.05, 0.1);
            self.lift(key);
            self.wait(0.02, 0.1);
            key = if self.random.bool() { key } else { self.key_near(key) };
        }
        let half = 0.2 + 0.3 * self.random.f64();
        self.sweep(&[1.0, half, 1.0, 0.0], |share| control(SUSTAIN, share));
    }

    fn restrike(&mut self, key: u8) {
        for _ in 0..3 {
            self.wait(0.0, 0.15);
            self.press(key);
            self.wait(0.06, 0.2);
            self.lift(key);
        }
    }

    fn move_under_note(&mut self, key: u8, places: &[f64], action: impl Fn(f64) -> Action) {
        self.press(key);
        self.wait(0.1, 0.2);
        self.scene.top = Some(action(1.0));
        self.sweep(places, action);
    }

    /// Returns the key that it leaves down, if any.
    fn play(&mut self, gesture: Gesture, key: u8) -> Option<u8> {
        let rest = self.random.f64();
        match gesture {
            Gesture::Slurs => return Some(self.slur(key)),
            Gesture::Trill => self.trill(key),
            Gesture::Pedalling => self.pedal(key),
            Gesture::Restrikes => self.restrike(key),
            Gesture::Bend => {
                let bend = |by| Action::Play(Event::Bend(0, by as f32));
                self.move_under_note(key, &[0.0, 1.0, 0.0, -1.0, rest - 1.0], bend);
            }
            Gesture::Wheel => {
                self.move_under_note(key, &[0.0, 1.0, rest], |share| control(WHEEL, share))
            }
            Gesture::Macro => {
                let param = self.random.choice(MACROS).unwrap();
                self.move_under_note(key, &[0.0, 1.0, rest], |share| {
                    Action::Turn(param, 100.0 * share as f32)
                });
            }
        }
        (![Gesture::Pedalling, Gesture::Restrikes].contains(&gesture)).then_some(key)
    }
}

fn control(number: u8, share: f64) -> Action {
    Action::Play(Event::Control { channel: 0, number, value: (127.0 * share).round() as u8 })
}

fn is_of_key(action: Action) -> bool {
    matches!(action, Action::Play(Event::NoteOn(..) | Event::NoteOff(_)))
}

impl Scene {
    pub fn new(gesture: Gesture, is_mono: bool, random: Rng) -> Self {
        let mut hands =
            Hands { random, scene: Self::default(), now: FIRST_SECONDS, keys_down: 0, is_mono };
        let key = hands.random.u8(57..=81);
        if let Some(key) = hands.play(gesture, key) {
            hands.wait(0.1, 0.2);
            hands.lift(key);
        }
        hands.wait(0.02, 0.25);
        let last_key = hands.key_near(key);
        hands.press(last_key);
        Self { seconds: hands.now + LAST_NOTE_SECONDS, ..hands.scene }
    }

    pub fn last_onset(&self) -> Onset {
        self.onsets[self.onsets.len() - 1]
    }

    /// Its first note alone, with the control that it moves at the top throughout.
    pub fn at_top(&self) -> Option<Self> {
        let mut alone = self.alone(0);
        alone.actions.insert(0, (0.0, self.top?));
        Some(alone)
    }

    /// All but its last note.
    pub fn without_last_note(&self) -> Self {
        Self { actions: self.actions[..self.actions.len() - 1].to_vec(), ..self.clone() }
    }

    /// One of its notes at its time, with no other and with the controls left where they were. It is
    /// held to the scene's end, and then let go.
    pub fn alone(&self, index: usize) -> Self {
        let onset = self.onsets[index];
        // What is random in a note follows from its number, so as many are first struck and stopped.
        let strike = Action::Play(Event::note_on(0, onset.key, onset.velocity));
        let stop = Action::Play(Event::Control { channel: 0, number: 120, value: 0 });
        let mut actions = [(0.0, strike), (0.0, stop)].repeat(index);
        let earlier = self.actions.iter().filter(|(seconds, _)| *seconds <= onset.seconds);
        actions.extend(earlier.filter(|&&(_, action)| !is_of_key(action)));
        actions.push((onset.seconds, strike));
        actions.push((
            self.seconds,
            Action::Play(Event::Control { channel: 0, number: SUSTAIN, value: 0 }),
        ));
        actions.push((self.seconds, Action::Play(Event::note_off(0, onset.key))));
        Self { actions, onsets: vec![onset], top: None, seconds: self.seconds + 0.1 }
    }
}
