//! `windows-editor BUNDLE` shows the editor in a window on Windows, for `cargo xtask cross windows`.
//!
//! It prints a line for each key that reaches it, each size that it grants, and each start of sound.
//! It ends when Escape reaches it, or after two minutes.

#[cfg(not(windows))]
fn main() -> anyhow::Result<()> {
    anyhow::bail!("this program is for Windows")
}

#[cfg(windows)]
#[expect(unsafe_code, reason = "the system has a C interface")]
fn main() -> anyhow::Result<()> {
    use std::ptr::{null, null_mut};
    use std::time::{Duration, Instant};

    use anyhow::Context;
    use patchpoint_hosts::{Sizes, load, peak};
    use windows_sys::Win32::UI::WindowsAndMessaging::*;
    use windows_sys::w;

    const ESCAPE: usize = 0x1B;
    const LONGEST: Duration = Duration::from_secs(120);

    let bundle = std::env::args_os().nth(1).context("usage: windows-editor BUNDLE")?;
    let mut plugin = load(bundle.as_ref())?;
    let mut audio = plugin.activate(48_000.0)?;
    let [width, height] = plugin.create_editor()?.map(|side| side as i32);
    let style = WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN;
    // SAFETY: the class is the system's own, and all other pointers may be null.
    let window = unsafe {
        let [parent, menu, module] = [null_mut(); 3];
        CreateWindowExW(
            0,
            w!("STATIC"),
            w!("Host"),
            style,
            0,
            0,
            width,
            height,
            parent,
            menu,
            module,
            null(),
        )
    };
    // A window's handle has 32 bits that count.
    plugin.show_editor(window as u32)?;

    let (start, mut was_silent, mut is_ended) = (Instant::now(), true, false);
    while !is_ended && start.elapsed() < LONGEST {
        let mut message = MSG::default();
        // SAFETY: the place is valid.
        while unsafe { PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) } != 0 {
            if message.hwnd == window && message.message == WM_KEYDOWN {
                println!("key {}", message.wParam);
                is_ended |= message.wParam == ESCAPE;
            }
            // SAFETY: the message is the system's.
            unsafe {
                TranslateMessage(&message);
                DispatchMessageW(&message);
            }
        }
        plugin.idle();
        if let Some(([width, height], _)) = plugin.sizes().and_then(Sizes::take_asked) {
            // SAFETY: the system checks a window's handle.
            unsafe { MoveWindow(window, 0, 0, width as i32, height as i32, 1) };
            println!("size {width} {height}");
        }
        let is_silent = peak(&audio.process(480, &[])?) == 0.0;
        if std::mem::replace(&mut was_silent, is_silent) && !is_silent {
            println!("sound");
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    plugin.close_editor();
    plugin.deactivate(audio);
    println!("allocations {}", plugin.audio_allocations());
    Ok(())
}
