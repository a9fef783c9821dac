//! The names of the Music Kit's timbre database, and the timbres that stand in for them.

use crate::tuning::hertz_of;
use crate::waves::Timbre;

/// Each name in the Music Kit's database, our timbre for it, the key that we give its first
/// spectrum, and the semitones from one spectrum to the next.
const TIMBRES: [(&str, &str, u8, u8); 30] = [
    ("BA", "Bass A", 36, 2),
    ("BE", "Bass E", 36, 2),
    ("BO", "Bass O", 36, 2),
    ("BU", "Bass U", 36, 2),
    ("TA", "Tenor A", 48, 2),
    ("TE", "Tenor E", 48, 2),
    ("TI", "Tenor I", 48, 2),
    ("TO", "Tenor O", 48, 2),
    ("TU", "Tenor U", 48, 2),
    ("SA", "Soprano A", 60, 2),
    ("SE", "Soprano E", 60, 2),
    ("SI", "Soprano I", 60, 2),
    ("SO", "Soprano O", 60, 2),
    ("SU", "Soprano U", 60, 2),
    ("VCA", "Cello", 36, 1),
    ("VCS", "Cello", 36, 1),
    ("VNA", "Violin", 55, 1),
    ("VNS", "Violin", 55, 1),
    ("TR", "Trumpet", 52, 1),
    ("BN", "Bassoon", 34, 1),
    ("AS", "Alto Sax", 49, 1),
    ("SS", "Soprano Sax", 56, 1),
    ("BC", "Bass Clarinet", 34, 1),
    ("CL", "Clarinet", 50, 1),
    ("EH", "English Horn", 52, 1),
    ("OB", "Oboe", 58, 1),
    ("PN", "Piano", 24, 1),
    // The database has these two the other way round from what its manual says.
    ("TW", "Sawtooth", 36, 2),
    ("SW", "Square", 36, 2),
    ("IW", "Buzz", 36, 2),
];

/// The pitch whose spectrum a timbre's name asks for.
pub(super) enum SpectrumPitch {
    Freq0,
    Freq1,
    Hertz(f64),
}

pub(super) fn timbre_named(name: &str) -> Option<(Timbre, SpectrumPitch)> {
    let bare = name.strip_prefix(['0', '1']).unwrap_or(name);
    let letters = bare.trim_end_matches(|character: char| character.is_ascii_digit());
    let &(_, ours, first_key, step) = TIMBRES.iter().find(|(known, ..)| *known == letters)?;
    let pitch = match bare[letters.len()..].parse::<u8>() {
        Ok(number) => {
            let key = f64::from(first_key) + f64::from(step) * f64::from(number.saturating_sub(1));
            SpectrumPitch::Hertz(hertz_of(key.min(127.0)))
        }
        Err(_) if name.starts_with('0') => SpectrumPitch::Freq0,
        Err(_) => SpectrumPitch::Freq1,
    };
    Some((Timbre::named(ours)?, pitch))
}

/// Whether a name such as `BA`, `0BA` or `BA12` selects a timbre.
pub fn is_timbre_name(name: &str) -> bool {
    timbre_named(name).is_some()
}

#[test]
fn every_name_of_the_database_has_a_timbre() {
    for (name, ..) in TIMBRES {
        assert!(is_timbre_name(name), "{name}");
    }
}
