//! Patches as data: their limits, their mistakes, and the generic voice.

use patchpoint_engine::envelope::Envelope;
use patchpoint_engine::instrument::SynthInstrument;
use patchpoint_engine::models::Describe;
use patchpoint_engine::modules::{self, add, constant, envelope, multiply, oscillator, output};
use patchpoint_engine::orchestra::{Config, Orchestra};
use patchpoint_engine::patch::{Description, Formula, MAX_MODULES, ModuleId};
use patchpoint_engine::sound::{Param, Sound};
use patchpoint_engine::voice::{Voice, Workshop, music_kit_patches};
use patchpoint_engine::{Event, Synth};

fn add_amplitude(patch: &mut Description, level: f64) -> ModuleId {
    let amplitude = patch.add("amplitude", envelope::KIND);
    amplitude.bind(envelope::SIGNAL, envelope::Signal::Amplitude).bind(envelope::TO, level).id()
}

fn mistake(make: impl FnOnce(&mut Description)) -> String {
    let mut patch = Description::default();
    make(&mut patch);
    patch.template(&Sound::default()).unwrap_err().to_string()
}

#[test]
fn a_mistake_is_reported_with_its_module() {
    let wrong_setting =
        mistake(|patch| _ = patch.add("a", output::KIND).bind(constant::LEVEL, 1.0));
    assert_eq!(wrong_setting, "`a` cannot be bound in this way at `level`");

    let wrong_binding = mistake(|patch| {
        patch.add("a", oscillator::KIND).bind(oscillator::WAVEFORM, Envelope::Constant);
    });
    assert_eq!(wrong_binding, "`a` cannot be bound in this way at `waveform`");

    let wrong_input = mistake(|patch| {
        let level = add_amplitude(patch, 1.0);
        patch.add("a", add::KIND).wire(oscillator::AMPLITUDE, level);
    });
    assert_eq!(wrong_input, "`a` cannot be wired in this way at `amplitude`");

    let no_output = mistake(|patch| {
        let output = patch.add("a", output::KIND).id();
        patch.add("b", output::KIND).wire(output::IN, output);
    });
    assert_eq!(no_output, "`b` cannot be wired in this way at `in`");

    let long_formula = mistake(|patch| {
        let sum = (0..16).fold(Formula::param(Param::Level), |sum, _| sum + 1.0);
        patch.add("a", constant::KIND).bind(constant::LEVEL, 2.0 * sum);
    });
    assert_eq!(long_formula, "the formula for `level` of `a` has more than 32 steps");

    let twice = mistake(|patch| (0..2).for_each(|_| _ = patch.add("a", add::KIND)));
    assert_eq!(twice, "there are two modules named `a`");

    let long_name = mistake(|patch| _ = patch.add(&"a".repeat(29), add::KIND));
    assert_eq!(long_name, "a module's name has at most 28 bytes");

    let endless = mistake(|patch| _ = patch.add("a", output::KIND));
    assert_eq!(endless, "a patch needs an envelope of amplitude, which ends its notes");

    let large = mistake(|patch| {
        (0..=MAX_MODULES).for_each(|number| _ = patch.add(&number.to_string(), add::KIND));
    });
    assert!(large.starts_with("a patch has at most 128 modules"), "{large}");
}

/// A description that was made beforehand.
struct Fixed(Description);

impl Describe for Fixed {
    fn describe(&self, _: &Sound, patch: &mut Description) {
        patch.clone_from(&self.0);
    }
}

/// The left channel of a note on a chip that has the clocks for any patch.
fn play(patch: Description, samples: usize) -> Vec<f32> {
    let mut config = Config::pool(48_000.0);
    config.chips = 1;
    config.budget_clocks = 100_000;
    let mut synth = Synth::with_config(config);
    synth.ensemble_mut().set_model(0, Some(Box::leak(Box::new(Fixed(patch)))));
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; samples]);
    synth.process(&mut left, &mut right, [(0, Event::note_on(0, 60, 100))]);
    left
}

#[test]
fn the_largest_patch_plays_with_sixty_signals_alive_at_once() {
    const TERMS: usize = (MAX_MODULES - 2) / 2;
    let mut patch = Description::default();
    let level = add_amplitude(&mut patch, 0.01);
    // Each term is read by the next and again by the sum, so all of them wait for the last.
    let mut terms = vec![level];
    for number in 1..=TERMS {
        let term = patch.add(&format!("term {number}"), add::KIND);
        terms.push(term.wire(add::FIRST, terms[number - 1]).id());
    }
    let mut sum = terms.pop().unwrap();
    for (number, &term) in terms.iter().enumerate().rev() {
        let module = patch.add(&format!("sum {number}"), add::KIND);
        sum = module.wire(add::FIRST, sum).wire(add::SECOND, term).id();
    }
    patch.add("output", output::KIND).wire(output::IN, sum);
    assert_eq!(patch.modules().count(), MAX_MODULES);
    assert!(patch.template(&Sound::default()).unwrap().patchpoints() >= 60);

    let expected = 0.01 * (TERMS + 1) as f32 * std::f32::consts::FRAC_1_SQRT_2;
    let heard = play(patch, 4800)[4799];
    assert!((heard - expected).abs() < 1e-4, "{heard}, not {expected}");
}

#[test]
fn a_wire_can_close_a_loop() {
    let mut patch = Description::default();
    let level = add_amplitude(&mut patch, 0.1);
    let half = patch.add("half", constant::KIND).bind(constant::LEVEL, 50.0).id();
    let sum = patch.add("sum", add::KIND).wire(add::FIRST, level).id();
    let halved = patch.add("halved", multiply::KIND);
    let halved = halved.wire(multiply::FIRST, sum).wire(multiply::SECOND, half).id();
    patch.edit(sum).wire(add::SECOND, halved);
    patch.add("output", output::KIND).wire(output::IN, sum);
    // 1 + 1/2 + 1/4 + ...
    let heard = play(patch, 4800)[4799];
    assert!((heard - 0.2 * std::f32::consts::FRAC_1_SQRT_2).abs() < 1e-4, "{heard}");
}

#[test]
fn every_kind_of_module_plays_at_its_defaults_and_documents_itself() {
    for &kind in modules::KINDS {
        let mut patch = Description::default();
        let level = add_amplitude(&mut patch, 0.1);
        let module = patch.add("it", kind);
        kind.inputs.iter().fold(module, |module, input| module.wire(input, level));
        patch.add("output", output::KIND).wire(output::IN, level);
        assert!(play(patch, 960)[959] > 0.05, "{kind:?}");

        assert!(kind.help.ends_with('.'), "{kind:?}");
        for spec in kind.settings.iter().map(|setting| setting.spec) {
            assert!(spec.help.ends_with('.'), "{kind:?}: {}", spec.id);
            assert!((spec.min..=spec.max).contains(&spec.default), "{kind:?}: {}", spec.id);
        }
    }
}

#[test]
fn each_synth_patch_of_the_music_kit_is_a_description() {
    for synth_patch in music_kit_patches() {
        let mut patch = Description::default();
        synth_patch.tone().describe(&mut patch);
        let template = patch.template(&Sound::default()).unwrap();
        assert_eq!(template.clocks_per_tick(), synth_patch.clocks_per_tick(), "{synth_patch:?}");
        let oscillators = patch.modules().filter(|&(_, kind)| kind == oscillator::KIND).count();
        let expected = match synth_patch.name() {
            "Pluck" | "Clarinet" | "Flute" => 0,
            name if name.contains("Fm2") => 3,
            name if name.contains("Fm1") || name.contains("Wave2") => 2,
            _ => 1,
        };
        assert_eq!(oscillators, expected, "{synth_patch:?}");
    }
}

#[test]
fn voices_that_a_reset_takes_away_give_their_state_back() {
    let tone = music_kit_patches().find(|patch| patch.name() == "Fm2pnvi").unwrap().tone();
    let mut config = Config::pool(48_000.0);
    config.chips = 8;
    let mut orchestra = Orchestra::new(config);
    let mut instrument = SynthInstrument::<Voice>::new(Workshop::default(), 16);
    // Together these have more modules than there is room for.
    for _ in 0..100 {
        (0..16).for_each(|tag| instrument.note_on(&mut orchestra, tag, tone.clone(), 0));
        assert_eq!((instrument.voices(), instrument.stolen()), (16, 0));
        instrument.reset();
        orchestra.reset();
    }
}
