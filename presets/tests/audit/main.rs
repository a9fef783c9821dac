//! Plays every factory preset. With `--nocapture`, each check prints the range that it found.

mod figures;
mod player;
mod take;
mod timbres;

use std::collections::HashSet;
use std::ops::RangeBounds;
use std::sync::{Arc, LazyLock};
use std::thread;

use patchpoint_engine::Synth;
use patchpoint_engine::sound::{Model, Param, Sound};
use patchpoint_presets::{CATEGORIES, Preset, factory};

use figures::Figures;

/// Instruments such as the organ, on which a key is only a switch, carry this tag.
const EVEN_TOUCH: &str = "even touch";
/// A change of level by 1.4 dB moves this share of the loudness.
const AUDIBLE_CHANGE: f64 = 0.1;
const IN_TUNE_CENTS: f64 = 10.0;
const DISTINCT_DB: f64 = 3.0;

static BANK: LazyLock<Vec<(&Preset, Figures)>> =
    LazyLock::new(|| with_each_preset(|synth, preset| (preset, Figures::of(synth, &preset.sound))));

/// Works through the bank on every core.
fn with_each_preset<T: Send>(work: impl Fn(&mut Synth, &'static Preset) -> T + Sync) -> Vec<T> {
    let threads = thread::available_parallelism().map_or(1, usize::from);
    let work_through = |presets: &'static [Arc<Preset>]| {
        let mut synth = Synth::new(take::RATE);
        presets.iter().map(|preset| work(&mut synth, preset)).collect::<Vec<_>>()
    };
    thread::scope(|scope| {
        let shares = factory().chunks(factory().len().div_ceil(threads));
        let workers: Vec<_> = shares.map(|share| scope.spawn(|| work_through(share))).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    })
}

/// Holds the values that each preset gives to a range, and names all the presets that leave it.
fn check<I: IntoIterator<Item = f64>>(
    what: &str,
    range: impl RangeBounds<f64>,
    values: impl Fn(&Preset, &Figures) -> I,
) {
    let mut found: Vec<_> = BANK
        .iter()
        .flat_map(|(preset, figures)| {
            values(preset, figures).into_iter().map(|value| (value, &preset.about.name))
        })
        .collect();
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    println!("{what}: from {:.2?} to {:.2?}", found[0], found[found.len() - 1]);
    found.retain(|(value, _)| !range.contains(value));
    assert!(found.is_empty(), "{what}: {found:.2?}");
}

#[test]
fn the_bank_covers_every_category_and_model() {
    let (init, bank) = factory().split_first().unwrap();
    assert_eq!(**init, Preset::default());
    assert!(bank.len() >= 128);
    let categories: HashSet<_> = bank.iter().map(|preset| &*preset.about.category).collect();
    assert_eq!(categories, CATEGORIES.into());
    for model in [Model::Fm, Model::Wave, Model::Pluck, Model::Shape, Model::Wind] {
        let count = bank.iter().filter(|preset| preset.sound.model() == model).count();
        println!("{model:?}: {count}");
        assert!(count >= 12, "{model:?} has {count}");
    }
}

#[test]
fn every_preset_is_named_and_described() {
    let names: HashSet<_> =
        factory().iter().map(|preset| preset.about.name.to_lowercase()).collect();
    assert_eq!(names.len(), factory().len());
    for about in factory()[1..].iter().map(|preset| &preset.about) {
        let macros: HashSet<_> = about.macros.iter().filter(|name| !name.is_empty()).collect();
        assert!(macros.len() == 4 && !about.tags.is_empty(), "{about:?}");
        assert!(about.author == "Patchpoint" && about.description.contains("wheel"), "{about:?}");
        assert!(
            about.pitched || ["Percussion", "Effects"].contains(&&*about.category),
            "{about:?}"
        );
    }
}

#[test]
fn levels_match() {
    let mut levels: Vec<_> = BANK.iter().map(|(_, figures)| figures.level_db).collect();
    levels.sort_by(f64::total_cmp);
    let median = levels[levels.len() / 2];
    for (loose, limit) in [(false, 4.0), (true, 6.0)] {
        check(
            &format!("dB from the median of {median:.1} dBFS"),
            -limit..=limit,
            |preset, figures| {
                (["Percussion", "Effects"].contains(&&*preset.about.category) == loose)
                    .then_some(figures.level_db - median)
            },
        );
    }
}

#[test]
fn every_key_speaks_soft_and_hard() {
    check("dBFS of a note", -70.0.., |_, figures| figures.each_note(|note| note.level_db));
}

#[test]
fn nothing_clips() {
    check("peak of a note", ..1.0, |_, figures| figures.each_note(|note| note.peak));
    check("peak of six hard notes", ..1.0, |_, figures| [figures.chord_peak]);
}

#[test]
fn there_is_no_dc() {
    check("dBFS of DC", ..-60.0, |_, figures| [figures.dc_db]);
}

#[test]
fn pitched_presets_are_in_tune() {
    check("cents", -IN_TUNE_CENTS..=IN_TUNE_CENTS, |preset, figures| {
        let cents = figures.each_note(|note| note.cents.unwrap_or(f64::INFINITY));
        if preset.about.pitched { cents } else { Vec::new() }
    });
}

#[test]
fn every_preset_ends_in_exact_silence() {
    check("seconds to silence", ..f64::INFINITY, |_, figures| {
        [figures.tail_seconds.map_or(f64::INFINITY, f64::from)]
    });
}

#[test]
fn no_two_are_near_duplicates() {
    check("dB from the nearest other preset", DISTINCT_DB.., |preset, figures| {
        let others = BANK.iter().filter(|(other, _)| other.about.name != preset.about.name);
        let distances = others.map(|(_, other)| figures.distances_db(other));
        distances.map(|[spectrum, envelope]| spectrum.max(envelope)).reduce(f64::min)
    });
}

#[test]
fn hard_notes_are_louder() {
    check("dB from soft to hard", 3.0.., |preset, figures| {
        let gains = figures.notes.each_ref().map(|[soft, hard]| hard.level_db - soft.level_db);
        let is_even = preset.about.tags.iter().any(|tag| tag == EVEN_TOUCH);
        gains.into_iter().filter(move |_| !is_even)
    });
}

#[test]
fn the_wheel_and_every_macro_are_audible() {
    let is_init = |preset: &Preset| *preset == Preset::default();
    check("change by the wheel", AUDIBLE_CHANGE.., |preset, figures| {
        (!is_init(preset)).then_some(figures.wheel_change)
    });
    check("change by a macro", AUDIBLE_CHANGE.., |preset, figures| {
        (!is_init(preset)).then_some(figures.macro_changes).into_iter().flatten()
    });
}

#[test]
fn the_audit_sees_a_mistuned_copy_with_dead_controls_for_what_it_is() {
    let (mut synth, mut copy) = (Synth::new(take::RATE), Sound::default());
    let init = Figures::of(&mut synth, &copy);
    copy.set(Param::Fine, 15.0);
    copy.set(Param::Level, copy.get(Param::Level) - 5.0);
    let copy = Figures::of(&mut synth, &copy);
    assert!((init.level_db - copy.level_db - 5.0).abs() < 0.1);
    let cents = copy.each_note(|note| note.cents.unwrap());
    assert!(cents.iter().all(|cents| (cents - 15.0).abs() < 2.0), "{cents:?}");
    assert!(init.distances_db(&copy).iter().all(|&distance| distance < DISTINCT_DB));
    assert_eq!((copy.macro_changes, copy.wheel_change), ([0.0; 4], 0.0));
}
