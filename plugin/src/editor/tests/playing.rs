//! The keyboard, the wheels and panic.

use egui::{Key, Pos2, vec2};
use patchpoint_engine::Event;
use patchpoint_measure::key_hertz;

use super::desk::{Desk, preset};

/// The front of a white key. Middle C is the 23rd from 0.
fn white_key(desk: &Desk, index: u8) -> Pos2 {
    let keyboard = desk.rect("Keyboard");
    keyboard.left_bottom() + vec2((f32::from(index) + 0.5) / 52.0 * keyboard.width(), -5.0)
}

#[track_caller]
fn assert_sounds(desk: &mut Desk, key: u8) {
    let sound = desk.play(&[], 1.0).span(0.6..1.0);
    assert!(sound.peak() > 0.01 && sound.cents_from(key_hertz(key)).abs() < 1.0);
}

#[test]
fn the_mouse_plays_a_key_slides_to_the_next_and_lets_go() {
    let mut desk = Desk::new();
    desk.set_button(white_key(&desk, 23), true);
    assert_sounds(&mut desk, 60);
    desk.send(egui::Event::PointerMoved(white_key(&desk, 25)));
    assert_sounds(&mut desk, 64);
    assert_eq!(desk.shared.meters.keys(), 1 << 64);
    desk.set_button(Pos2::new(-50.0, -50.0), false);
    assert!(desk.falls_silent());
}

#[test]
fn letters_play_until_they_come_up_or_the_window_loses_them() {
    let mut desk = Desk::new();
    desk.set_key(Key::E, true);
    desk.set_key(Key::X, true);
    desk.set_key(Key::X, false);
    assert_sounds(&mut desk, 63);
    desk.set_key(Key::E, false);
    desk.settle();
    assert!(desk.falls_silent(), "in the octave that it began in");

    desk.set_key(Key::A, true);
    desk.settle();
    assert_sounds(&mut desk, 72);
    desk.send(egui::Event::WindowFocused(false));
    assert!(desk.falls_silent());
}

#[test]
fn closing_ends_the_screen_s_notes_and_bend_but_not_the_player_s() {
    let mut desk = Desk::new();
    desk.play(&[Event::note_on(0, 60, 100)], 0.1);
    desk.set_key(Key::A, true);
    desk.set_key(Key::G, true);
    let wheel = desk.rect("Bend wheel");
    desk.set_button(wheel.center(), true);
    desk.send(egui::Event::PointerMoved(wheel.center_top()));
    assert!(desk.play(&[], 1.0).span(0.6..1.0).cents_from(key_hertz(69)).abs() < 1.0);
    desk.close();
    assert_sounds(&mut desk, 60);
    desk.play(&[Event::note_off(0, 60)], 0.01);
    assert!(desk.falls_silent());
}

#[test]
fn playing_while_the_host_does_not_process_loses_no_note_off() {
    let mut desk = Desk::new();
    let proxy = &mut desk.harness.state_mut().proxy;
    for _ in 0..20 {
        (0..128).for_each(|key| proxy.press(key, 0.5));
        (0..128).for_each(|key| proxy.release(key));
    }
    assert!(desk.falls_silent());
}

#[test]
fn incoming_notes_are_lit_and_counted_and_panic_ends_them() {
    let mut desk = Desk::new();
    let pedal = Event::Control { channel: 0, number: 64, value: 127 };
    desk.play(&[pedal, Event::note_on(0, 48, 100), Event::note_on(5, 55, 100)], 0.1);
    desk.settle();
    assert!(desk.shows("Voices sounding: 2"));
    assert_eq!(desk.harness.state().proxy.keys_down(), 1 << 48 | 1 << 55);
    desk.click("Panic");
    assert!(desk.falls_silent());
    desk.settle();
    assert!(desk.shows("Voices sounding: 0") && desk.harness.state().proxy.keys_down() == 0);
}

#[test]
fn a_program_change_shows_its_preset_and_can_be_undone() {
    let mut desk = Desk::new();
    let number = crate::program::number_named("Koto").unwrap();
    desk.send_midi(&[0xC0, number as u8]);
    desk.play(&[], 0.01);
    desk.settle();
    assert!(desk.shows("Preset Koto") && desk.sound() == preset("Koto").sound);
    desk.click("Undo");
    assert!(desk.shows("Preset Init") && desk.sound() == preset("Init").sound);
}

#[test]
fn a_tuning_from_midi_is_shown_kept_and_can_be_forgotten() {
    let mut desk = Desk::new();
    desk.click("Modulation");
    desk.send_midi(&[0xF0, 0x7F, 0x7F, 8, 2, 0, 1, 60, 63, 0, 0, 0xF7]);
    desk.play(&[], 0.01);
    let mut desk = desk.reopened();
    assert!(desk.shows("Tuned by MIDI") && desk.note().cents_from(key_hertz(63)).abs() < 1.0);
    desk.click("Forget what MIDI has set");
    assert!(!desk.shows("Tuned by MIDI") && desk.note().cents_from(key_hertz(60)).abs() < 1.0);
}
