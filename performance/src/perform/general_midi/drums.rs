//! The General MIDI drum kit, with the keys that General MIDI 2 adds.

const FIRST_KEY: u8 = 27;

/// A preset, the key that it is played on, its level in decibels and its pan in percent.
pub(super) type Drum = (&'static str, u8, i8, i8);

#[rustfmt::skip]
const KIT: [Drum; 61] = [
    ("Laser", 84, -8, 0),         // 27 High Q
    ("Clap", 67, -3, 0),          // 28 Slap
    ("Shaker", 48, -3, -15),      // 29 Scratch push
    ("Shaker", 53, -3, -15),      // 30 Scratch pull
    ("Side Stick", 69, -3, 0),    // 31 Sticks
    ("Side Stick", 76, -6, 0),    // 32 Square click
    ("Wood Block", 72, -4, 0),    // 33 Metronome click
    ("Triangle", 55, -4, 0),      // 34 Metronome bell
    ("Kick", 57, 0, 0),           // 35 Acoustic bass drum
    ("Kick", 60, 0, 0),           // 36 Bass drum
    ("Side Stick", 60, -2, 0),    // 37 Side stick
    ("Snare", 60, 0, 0),          // 38 Acoustic snare
    ("Clap", 60, -1, -15),        // 39 Hand clap
    ("Snare", 63, 0, 0),          // 40 Electric snare
    ("Tom", 52, -1, -45),         // 41 Low floor tom
    ("Closed Hat", 60, -5, 30),   // 42 Closed hi-hat
    ("Tom", 55, -1, -30),         // 43 High floor tom
    ("Closed Hat", 56, -8, 30),   // 44 Pedal hi-hat
    ("Tom", 58, -1, -10),         // 45 Low tom
    ("Open Hat", 60, -6, 30),     // 46 Open hi-hat
    ("Tom", 61, -1, 10),          // 47 Low-mid tom
    ("Tom", 64, -1, 30),          // 48 High-mid tom
    ("Crash", 60, -4, 30),        // 49 Crash cymbal 1
    ("Tom", 67, -1, 45),          // 50 High tom
    ("Ride", 60, -6, -30),        // 51 Ride cymbal 1
    ("Crash", 54, -4, -30),       // 52 Chinese cymbal
    ("Ride", 67, -5, -30),        // 53 Ride bell
    ("Tambourine", 60, -5, 15),   // 54 Tambourine
    ("Crash", 68, -6, -15),       // 55 Splash cymbal
    ("Cowbell", 60, -4, 30),      // 56 Cowbell
    ("Crash", 62, -4, -30),       // 57 Crash cymbal 2
    ("Tambourine", 46, -5, -55),  // 58 Vibraslap
    ("Ride", 62, -6, -30),        // 59 Ride cymbal 2
    ("Conga", 72, -3, 55),        // 60 High bongo
    ("Conga", 67, -3, 55),        // 61 Low bongo
    ("Conga", 64, -4, -40),       // 62 Muted high conga
    ("Conga", 62, -2, -40),       // 63 Open high conga
    ("Conga", 57, -2, -30),       // 64 Low conga
    ("Tom", 76, -3, 30),          // 65 High timbale
    ("Tom", 71, -3, 30),          // 66 Low timbale
    ("Cowbell", 70, -6, -55),     // 67 High agogo
    ("Cowbell", 65, -6, -55),     // 68 Low agogo
    ("Shaker", 57, -6, -55),      // 69 Cabasa
    ("Shaker", 63, -6, -60),      // 70 Maracas
    ("Whistler", 98, -12, 55),    // 71 Short whistle
    ("Whistler", 95, -12, 55),    // 72 Long whistle
    ("Shaker", 50, -5, 45),       // 73 Short guiro
    ("Shaker", 45, -5, 45),       // 74 Long guiro
    ("Wood Block", 76, -4, 30),   // 75 Claves
    ("Wood Block", 64, -3, 55),   // 76 High wood block
    ("Wood Block", 59, -3, 55),   // 77 Low wood block
    ("Conga", 79, -6, -30),       // 78 Muted cuica
    ("Conga", 69, -6, -30),       // 79 Open cuica
    ("Triangle", 61, -11, -60),   // 80 Muted triangle
    ("Triangle", 60, -8, -60),    // 81 Open triangle
    ("Shaker", 60, -6, 45),       // 82 Shaker
    ("Tambourine", 66, -6, 55),   // 83 Jingle bell
    ("Triangle", 67, -8, 60),     // 84 Bell tree
    ("Wood Block", 81, -5, -45),  // 85 Castanets
    ("Tom", 50, -3, -30),         // 86 Muted surdo
    ("Tom", 47, -1, -30),         // 87 Open surdo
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
