//! The factory preset for each General MIDI program.

/// By family, in the order of the program numbers.
#[rustfmt::skip]
const PROGRAMS: [[&str; 8]; 16] = [
    // Pianos
    ["Concert Piano", "Concert Piano", "Glass Piano", "Saloon Piano",
     "Tine Piano", "Glass Piano", "Harpsichord", "Clavinet"],
    // Tuned percussion
    ["Celesta", "Glockenspiel", "Music Box", "Vibraphone",
     "Marimba", "Xylophone", "Tubular Bells", "Hammered Dulcimer"],
    // Organs
    ["Drawbar Organ", "Jazz Organ", "Rock Organ", "Church Organ",
     "Accordion", "Accordion", "Harmonica", "Accordion"],
    // Guitars
    ["Nylon Guitar", "Steel Guitar", "Electric Guitar", "Electric Guitar",
     "Muted Guitar", "Distorted Guitar", "Distorted Guitar", "Feedback Lead"],
    // Basses
    ["Upright Bass", "Finger Bass", "Picked Bass", "Fretless Bass",
     "Slap Bass", "Slap Bass", "Analog Bass", "Solid Bass"],
    // Strings
    ["Violin", "Violin", "Cello", "Double Bass",
     "Tremolo Strings", "Pizzicato", "Harp", "Timpani"],
    // Ensembles
    ["String Ensemble", "Slow Strings", "String Machine", "String Machine",
     "Choir Aah", "Choir Ooh", "Vowel Morph", "Brass Section"],
    // Brass
    ["Trumpet", "Trombone", "Tuba", "Muted Trumpet",
     "French Horn", "Brass Section", "Synth Brass", "Synth Brass"],
    // Reeds
    ["Alto Sax", "Alto Sax", "Tenor Sax", "Tenor Sax",
     "Oboe", "Oboe", "Bassoon", "Clarinet"],
    // Pipes
    ["Piccolo", "Flute", "Recorder", "Pan Pipes",
     "Blown Bottle", "Shakuhachi", "Whistler", "Ocarina"],
    // Leads
    ["Square Lead", "Saw Lead", "Calliope Lead", "Chip Lead",
     "Feedback Lead", "Talking Lead", "Fifths Lead", "Stacked Saws"],
    // Pads
    ["Bell Pad", "Warm Pad", "Poly Pad", "Choir Ooh",
     "Glass Pad", "Metal Pad", "Halo Pad", "Sweep Pad"],
    // Synthetic effects
    ["Echo Pluck", "Sweep Pad", "Crystal Chime", "Breath Pad",
     "Bell Pad", "Dark Drone", "Halo Pad", "Pulsing Pad"],
    // Folk instruments
    ["Sitar", "Banjo", "Banjo", "Koto",
     "Kalimba", "Bagpipe", "Violin", "Duduk"],
    // Percussion
    ["Crystal Chime", "Cowbell", "Steel Pan", "Wood Block",
     "Timpani", "Tom", "Tom", "Riser"],
    // Sound effects
    ["Muted Guitar", "Night Wind", "Seashore", "Birdsong",
     "Telephone", "Helicopter", "Seashore", "Snare"],
];

pub(super) fn preset_name(program: u8) -> &'static str {
    PROGRAMS.as_flattened()[usize::from(program & 0x7f)]
}
