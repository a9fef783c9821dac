//! The General MIDI drum kit, with the keys that General MIDI 2 adds.

const FIRST_KEY: u8 = 27;

/// A preset, the key that it is played on, its level in decibels and its pan in percent.
pub(super) type Drum = (&'static str, u8, i8, i8);

/// Each is as loud against the instruments as in the FluidR3_GM sound font, but none is within 3 dB of them.
#[rustfmt::skip]
const KIT: [Drum; 61] = [
    ("Laser", 84, -13, 0),         // 27 High Q
    ("Clap", 67, -9, 0),           // 28 Slap
    ("Shaker", 48, -10, -15),      // 29 Scratch push
    ("Shaker", 53, -9, -15),       // 30 Scratch pull
    ("Side Stick", 69, -9, 0),     // 31 Sticks
    ("Side Stick", 76, -16, 0),    // 32 Square click
    ("Wood Block", 72, -16, 0),    // 33 Metronome click
    ("Triangle", 55, -4, 0),       // 34 Metronome bell
    ("Kick", 57, -8, 0),           // 35 Acoustic bass drum
    ("Kick", 60, -9, 0),           // 36 Bass drum
    ("Side Stick", 60, -6, 0),     // 37 Side stick
    ("Snare", 60, -7, 0),          // 38 Acoustic snare
    ("Clap", 60, -8, -15),         // 39 Hand clap
    ("Snare", 63, -9, 0),          // 40 Electric snare
    ("Tom", 52, -3, -45),          // 41 Low floor tom
    ("Closed Hat", 60, -14, 30),   // 42 Closed hi-hat
    ("Tom", 55, -2, -30),          // 43 High floor tom
    ("Closed Hat", 56, -14, 30),   // 44 Pedal hi-hat
    ("Tom", 58, -7, -10),          // 45 Low tom
    ("Open Hat", 60, -14, 30),     // 46 Open hi-hat
    ("Tom", 61, -6, 10),           // 47 Low-mid tom
    ("Tom", 64, -6, 30),           // 48 High-mid tom
    ("Crash", 60, -5, 30),         // 49 Crash cymbal 1
    ("Tom", 67, -8, 45),           // 50 High tom
    ("Ride", 60, -11, -30),        // 51 Ride cymbal 1
    ("Crash", 54, -8, -30),        // 52 Chinese cymbal
    ("Ride", 67, -10, -30),        // 53 Ride bell
    ("Tambourine", 60, -4, 15),    // 54 Tambourine
    ("Crash", 68, -10, -15),       // 55 Splash cymbal
    ("Cowbell", 60, -8, 30),       // 56 Cowbell
    ("Crash", 62, -5, -30),        // 57 Crash cymbal 2
    ("Tambourine", 46, -3, -55),   // 58 Vibraslap
    ("Ride", 62, -12, -30),        // 59 Ride cymbal 2
    ("Conga", 72, -8, 55),         // 60 High bongo
    ("Conga", 67, -7, 55),         // 61 Low bongo
    ("Conga", 64, -11, -40),       // 62 Muted high conga
    ("Conga", 62, -5, -40),        // 63 Open high conga
    ("Conga", 57, -4, -30),        // 64 Low conga
    ("Tom", 76, -5, 30),           // 65 High timbale
    ("Tom", 71, -4, 30),           // 66 Low timbale
    ("Cowbell", 70, -10, -55),     // 67 High agogo
    ("Cowbell", 65, -9, -55),      // 68 Low agogo
    ("Shaker", 57, -5, -55),       // 69 Cabasa
    ("Shaker", 63, -8, -60),       // 70 Maracas
    ("Whistler", 98, -7, 55),      // 71 Short whistle
    ("Whistler", 95, -6, 55),      // 72 Long whistle
    ("Shaker", 50, -5, 45),        // 73 Short guiro
    ("Shaker", 45, -4, 45),        // 74 Long guiro
    ("Wood Block", 76, -5, 30),    // 75 Claves
    ("Wood Block", 64, -6, 55),    // 76 High wood block
    ("Wood Block", 59, -5, 55),    // 77 Low wood block
    ("Conga", 79, -2, -30),        // 78 Muted cuica
    ("Conga", 69, -2, -30),        // 79 Open cuica
    ("Triangle", 61, -9, -60),     // 80 Muted triangle
    ("Triangle", 60, -5, -60),     // 81 Open triangle
    ("Shaker", 60, -7, 45),        // 82 Shaker
    ("Tambourine", 66, -3, 55),    // 83 Jingle bell
    ("Triangle", 67, -4, 60),      // 84 Bell tree
    ("Wood Block", 81, -14, -45),  // 85 Castanets
    ("Tom", 50, -4, -30),          // 86 Muted surdo
    ("Tom", 47, -1, -30),          // 87 Open surdo
];

/// Keys that are one instrument, so that each stops the others.
const EXCLUSIVE: [&[u8]; 4] = [&[42, 44, 46], &[71, 72], &[80, 81], &[86, 87]];

pub(super) fn drum(key: u8) -> Option<Drum> {
    KIT.get(usize::from(key.checked_sub(FIRST_KEY)?)).copied()
}

pub(super) fn stopped_by(key: u8) -> impl Iterator<Item = u8> {
    let group = EXCLUSIVE.into_iter().filter(move |group| group.contains(&key));
    group.flatten().copied().filter(move |&other| other != key)
}
