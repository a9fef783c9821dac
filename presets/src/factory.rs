//! The factory bank: the files in `factory/`, built in.

use std::sync::{Arc, LazyLock};

use crate::Preset;

/// The categories of the factory bank, in the order in which they are shown.
pub const CATEGORIES: [&str; 13] = [
    "Keys",
    "Bells",
    "Mallets",
    "Plucked",
    "Bass",
    "Lead",
    "Pad",
    "Strings",
    "Brass",
    "Winds",
    "Voices",
    "Percussion",
    "Effects",
];

const FILES: &[&str] = include!(concat!(env!("OUT_DIR"), "/factory.rs"));

/// Init, and then the bank by category and name.
pub fn factory() -> &'static [Arc<Preset>] {
    static BANK: LazyLock<Vec<Arc<Preset>>> = LazyLock::new(|| {
        let mut bank: Vec<_> =
            FILES.iter().filter_map(|text| Some(Preset::parse(text).ok()?.preset)).collect();
        bank.sort_by_cached_key(|Preset { about, .. }| {
            (CATEGORIES.iter().position(|&known| known == about.category), about.name.clone())
        });
        [Preset::default()].into_iter().chain(bank).map(Arc::new).collect()
    });
    &BANK
}

/// The same presets by their program numbers, which never change. A new preset goes at the end of
/// `factory/programs.txt`.
pub fn programs() -> &'static [Arc<Preset>] {
    static PROGRAMS: LazyLock<Vec<Arc<Preset>>> = LazyLock::new(|| {
        let named = |name| factory().iter().find(|preset| preset.about.name == name).cloned();
        include_str!("../factory/programs.txt").lines().filter_map(named).collect()
    });
    &PROGRAMS
}

#[test]
fn every_preset_has_one_program_number_for_good() {
    let mut names = Vec::from_iter(programs().iter().map(|preset| &preset.about.name));
    let released = include_str!("../../tests/fixtures/programs.txt").lines();
    assert!(names.iter().take(released.clone().count()).map(|name| name.as_str()).eq(released));
    names.sort();
    names.dedup();
    assert_eq!([names.len(), programs().len()], [factory().len(); 2]);
}

#[test]
fn every_file_reads_without_a_warning() {
    for text in FILES {
        assert_eq!(Preset::parse(text).map(|loaded| loaded.warnings), Ok(Vec::new()), "{text}");
    }
}
