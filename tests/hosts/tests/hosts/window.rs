//! The editor's window in a host: its size, its keys, and being hidden.

use std::path::Path;
use std::process::Command;

use patchpoint_hosts::state::with_field;
use patchpoint_hosts::xvfb::Point;
use patchpoint_hosts::{Format, Message, Notice, Size};
use serde_json::json;

use crate::daw::{Daw, SCREEN, on_a_display};
use crate::harness::{in_both_formats, lack};

in_both_formats!(on_a_display:
    the_grip_and_the_scale_ask_the_host,
    the_editor_fits_a_window_that_may_not_grow,
    a_size_from_a_larger_screen_is_cut_down,
    keys_play_by_place_and_the_rest_are_the_host_s,
    typing_in_the_save_form_keeps_the_name_and_the_keys,
    a_hidden_editor_rests_and_lets_the_plugin_sleep,
);

/// X11's codes for keys, by their places on a US keyboard.
const SPACE: u8 = 65;
const A: u8 = 38;
const Q: u8 = 24;
const S: u8 = 39;
const TAB: u8 = 23;
const ENTER: u8 = 36;
const CONTROL: u8 = 37;
const HOME: u8 = 110;

fn size(daw: &Daw) -> Size {
    daw.desktop.size(daw.window.unwrap()).unwrap()
}

/// Waits until the picture has stayed the same for a while, so that the editor has seen all input.
fn wait_for_rest(daw: &mut Daw) {
    let (mut last, mut since) = (Vec::new(), 0);
    daw.wait_for("the picture to rest", |daw| {
        let [width, height] = size(daw);
        // Below the fields of a form, whose cursor blinks.
        let picture =
            daw.desktop.picture(daw.window.unwrap(), [0, height as i16 - 40], [width, 40]).unwrap();
        if std::mem::replace(&mut last, picture) != last {
            since = daw.track().blocks;
        }
        daw.track().blocks > since + 400
    });
}

fn tap(daw: &Daw, key: u8) {
    daw.desktop.set_key(key, true).unwrap();
    daw.desktop.set_key(key, false).unwrap();
}

/// Picks a row of the scale menu, and returns the size that the editor then asks for.
fn choose_scale(daw: &mut Daw, row: i16, present_scale: f32) -> Size {
    let (window, width) = (daw.window.unwrap(), size(daw)[0] as i16);
    let at = |[left, down]: Point| {
        [width - (f32::from(left) * present_scale) as i16, (f32::from(down) * present_scale) as i16]
    };
    let (menu, choice) = (at([32, 26]), at([20, 57 + 22 * row]));
    wait_for_rest(daw);
    let closed = daw.desktop.picture(window, at([70, 60]), [40, 60]).unwrap();
    daw.asked_size = None;
    daw.desktop.click(window, menu).unwrap();
    daw.wait_for("the menu", |daw| {
        daw.desktop.picture(window, at([70, 60]), [40, 60]).unwrap() != closed
    });
    daw.desktop.click(window, choice).unwrap();
    daw.wait_for("a request", |daw| daw.asked_size.is_some());
    daw.wait_for_picture();
    daw.asked_size.unwrap()
}

fn the_grip_and_the_scale_ask_the_host(bundle: &Path) {
    let mut daw = Daw::new(bundle, [0, 0]);
    daw.open();
    assert_eq!([choose_scale(&mut daw, 0, 1.0), size(&daw)], [[840, 540]; 2]);
    assert_eq!([choose_scale(&mut daw, 1, 0.75), size(&daw)], [[1120, 720]; 2]);

    let window = daw.window.unwrap();
    daw.desktop.point_at(window, [1113, 713]).unwrap();
    wait_for_rest(&mut daw);
    daw.desktop.set_button(true).unwrap();
    wait_for_rest(&mut daw);
    daw.desktop.point_at(window, [1393, 753]).unwrap();
    daw.wait_for("the window to follow", |daw| size(daw) == [1400, 760]);
    daw.desktop.set_button(false).unwrap();
    daw.wait_for_picture();
    daw.finish();
}

fn the_editor_fits_a_window_that_may_not_grow(bundle: &Path) {
    let mut daw = Daw::new(bundle, [0, 0]);
    daw.plugin.sizes().unwrap().refuse();
    daw.open();
    let asked = choose_scale(&mut daw, 5, 1.0);
    assert!(asked[0] > 1120 && asked[1] < SCREEN[1] && size(&daw) == [1120, 720]);
    // The way back is still there.
    assert_eq!(choose_scale(&mut daw, 0, 720.0 / 680.0), [840, 540]);
    daw.finish();
}

fn a_size_from_a_larger_screen_is_cut_down(bundle: &Path) {
    let mut daw = Daw::new(bundle, [0, 0]);
    let view = json!({"size_points": [3000, 2000], "scale": 2.0});
    let state = with_field(&daw.plugin.state().unwrap(), "view", view);
    daw.plugin.set_state(&state).unwrap();
    let [width, height] = daw.open();
    assert!(width < SCREEN[0] && height < SCREEN[1]);
    daw.finish();
}

fn keys_play_by_place_and_the_rest_are_the_host_s(bundle: &Path) {
    // In AZERTY, A and Q have changed places.
    if !Command::new("setxkbmap").arg("fr").status().is_ok_and(|status| status.success()) {
        return lack("setxkbmap");
    }
    let mut daw = Daw::new(bundle, [0, 0]);
    daw.open();
    daw.click_logo();
    daw.desktop.set_key(A, true).unwrap();
    daw.wait_for_sound();
    daw.desktop.set_key(A, false).unwrap();
    daw.wait_for_silence();

    let (silent_since, mut passed_on) = (daw.track().last_sounding, Vec::new());
    for key in [Q, SPACE, HOME] {
        tap(&daw, key);
    }
    daw.wait_for("the host to get its keys", |daw| {
        passed_on.extend(daw.desktop.take_keys());
        passed_on.contains(&HOME)
    });
    assert_eq!((passed_on, daw.track().last_sounding), (vec![Q, SPACE, HOME], silent_since));
    daw.finish();
}

fn typing_in_the_save_form_keeps_the_name_and_the_keys(bundle: &Path) {
    let mut daw = Daw::new(bundle, [0, 0]);
    daw.open();
    daw.click_logo();
    wait_for_rest(&mut daw);
    daw.desktop.set_key(CONTROL, true).unwrap();
    tap(&daw, S);
    daw.desktop.set_key(CONTROL, false).unwrap();
    daw.wait_for("the form", |daw| !daw.desktop.white_key(daw.window.unwrap()).unwrap().0);
    for keys in [&[Q][..], &[TAB], &[SPACE, A], &[ENTER]] {
        wait_for_rest(&mut daw);
        keys.iter().for_each(|&key| tap(&daw, key));
    }
    daw.wait_for("the saving", |daw| daw.preset().contains("name = \"q\""));
    assert!(daw.preset().contains("author = \"a\""));
    assert!(daw.desktop.take_keys().iter().all(|&key| key == CONTROL));
    daw.finish();
}

/// The clock ticks that the editor's thread and the renderer's have had.
fn drawing_ticks() -> u64 {
    let tasks = std::fs::read_dir("/proc/self/task").unwrap();
    let stats =
        tasks.filter_map(|task| std::fs::read_to_string(task.ok()?.path().join("stat")).ok());
    let ticks = |stat: String| stat.rsplit(") ").next()?.split(' ').nth(11)?.parse::<u64>().ok();
    stats.filter(|stat| !stat.contains("(host ")).filter_map(ticks).sum()
}

fn a_hidden_editor_rests_and_lets_the_plugin_sleep(bundle: &Path) {
    let ticks_in_500_blocks = |daw: &mut Daw| {
        let (first, last_block) = (drawing_ticks(), daw.track().blocks + 500);
        while daw.track().blocks < last_block {
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
        drawing_ticks() - first
    };
    let mut daw = Daw::new(bundle, [0, 0]);
    daw.open();
    daw.track().messages.push(Message::Midi([0x90, 60, 100]));
    let shown = ticks_in_500_blocks(&mut daw);
    daw.desktop.set_visible(daw.window.unwrap(), false).unwrap();
    ticks_in_500_blocks(&mut daw);
    let hidden = ticks_in_500_blocks(&mut daw);
    println!("clock ticks: {shown} shown, {hidden} hidden");
    assert!(10 * hidden < shown);

    daw.track().messages.push(Message::Midi([0x80, 60, 0]));
    daw.wait_for("sleep", |daw| daw.track().is_asleep);
    daw.plugin.take_notices();
    daw.desktop.set_visible(daw.window.unwrap(), true).unwrap();
    daw.wait_for_picture();
    if daw.plugin.format() == Format::Clap {
        daw.wait_for("it to ask for blocks", |daw| {
            daw.plugin.take_notices().contains(&Notice::Wake)
        });
        daw.wait_for("it to stay awake", |daw| !daw.track().is_asleep);
    }
    daw.finish();
}
