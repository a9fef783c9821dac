//! What the editor shows of the running instrument, and what that costs.

use egui_kittest::kittest::{NodeT, Queryable};
use patchpoint_engine::Event;
use patchpoint_engine::emulator::disassemble;
use patchpoint_measure::key_hertz;

use super::desk::Desk;
use crate::editor::graphs::scope::Analyser;
use crate::link::SCOPE_SAMPLES;

/// Lets a snapshot go to the audio thread and come back.
fn survey(desk: &mut Desk) {
    for _ in 0..3 {
        desk.play(&[], 0.05);
        desk.settle();
    }
}

fn labels(desk: &Desk, words: &str) -> Vec<String> {
    desk.harness
        .query_all_by_label_contains(words)
        .filter_map(|node| node.accesskit_node().label())
        .collect()
}

#[test]
fn the_scope_has_the_output_and_the_spectrum_its_pitch() {
    let mut desk = Desk::new();
    let played = desk.play(&[Event::note_on(0, 81, 100)], 0.25);
    desk.settle();
    let scope = desk.harness.state().proxy.scope();
    assert!(*scope == played.samples[played.samples.len() - SCOPE_SAMPLES..]);
    let amplitudes = Analyser::default().amplitudes(scope);
    let loudest =
        (0..amplitudes.len()).max_by(|&a, &b| amplitudes[a].total_cmp(&amplitudes[b])).unwrap();
    assert_eq!(loudest as f64, (key_hertz(81) / played.rate * SCOPE_SAMPLES as f64).round());
}

#[test]
fn the_orchestra_page_follows_the_chips_and_lists_a_unit_generator_s_code() {
    let mut desk = Desk::new();
    desk.click("Orchestra");
    survey(&mut desk);
    assert!(desk.shows("Chips running: 0") && labels(&desk, "Unit generator ").is_empty());

    let chord: Vec<_> = (30..100).map(|key| Event::note_on(0, key, 100)).collect();
    desk.play(&chord, 0.1);
    survey(&mut desk);
    assert!(desk.shows("Chips running: 11") && desk.shows("Voices stolen: 6"));
    assert!(desk.shows("Audio allocations: 0"));

    desk.click("DSP 2");
    survey(&mut desk);
    let names = labels(&desk, "Unit generator ");
    let snapshot = desk.harness.state().proxy.snapshot();
    let [first, last] = [0, names.len() - 1].map(|unit| {
        let line =
            &disassemble(snapshot.code(unit).unwrap(), snapshot.units(1)[unit].code.start)[0];
        format!("{:04X} {}", line.address, Vec::from_iter(line.text.split_whitespace()).join(" "))
    });
    assert!(desk.shows(&first) && !desk.shows(&last));
    desk.click(names.last().unwrap());
    assert!(desk.shows(&last) && !desk.shows(&first));
}

#[test]
fn a_still_window_is_not_repainted() {
    let mut desk = Desk::new();
    for page in ["Browse", "Sound", "Modulation", "Orchestra"] {
        desk.click(page);
        let news = |desk: &Desk| desk.shared.meters.news.load(std::sync::atomic::Ordering::Relaxed);
        let before = news(&desk);
        desk.play(&[Event::note_on(0, 60, 100)], 1.0);
        assert!(
            (25..=32).contains(&(news(&desk) - before)),
            "thirty frames a second while it sounds"
        );

        desk.play(&[Event::note_off(0, 60)], 1.0);
        survey(&mut desk);
        desk.harness.run_steps(120);
        let before = news(&desk);
        desk.play(&[], 1.0);
        assert_eq!(news(&desk), before, "{page}");
        // The file thread asks once more, when it has the system's fonts.
        desk.wait_until("the last frame", |desk| !desk.harness.ctx.has_requested_repaint());
    }
}
