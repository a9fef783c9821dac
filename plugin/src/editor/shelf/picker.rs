//! The system's file dialogs, polled once a frame so that drawing goes on beside them.

use std::path::PathBuf;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Poll, Wake, Waker};

use egui::Ui;
use patchpoint_presets::Library;
use rfd::AsyncFileDialog;

use super::Shelf;
use crate::editor::notices::Notice;
use crate::proxy::Proxy;

/// No one cancels a dialog as soon as this, so it has not opened.
const FAILURE_SECONDS: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Import,
    Export,
    Scale,
    Mapping,
}

type Answer = Pin<Box<dyn Future<Output = Vec<PathBuf>> + Send>>;

/// Asks the user for files. It is given a name to suggest.
pub type Picker = Arc<dyn Fn(Purpose, String) -> Answer + Send + Sync>;

pub fn system_picker() -> Picker {
    Arc::new(|purpose, name| {
        let (title, kind, extension) = match purpose {
            Purpose::Import => ("Import presets", "Patchpoint presets", "toml"),
            Purpose::Export => ("Export the preset", "Patchpoint presets", "toml"),
            Purpose::Scale => ("Load a scale", "Scala scales", "scl"),
            Purpose::Mapping => ("Load a keyboard mapping", "Scala keyboard mappings", "kbm"),
        };
        let dialog = AsyncFileDialog::new()
            .set_title(title)
            .add_filter(kind, &[extension, &extension.to_uppercase()]);
        Box::pin(async move {
            let files = match purpose {
                Purpose::Import => dialog.pick_files().await.unwrap_or_default(),
                Purpose::Export => {
                    let dialog = dialog.add_filter("VST3 presets", &["vstpreset"]);
                    Vec::from_iter(dialog.set_file_name(name).save_file().await)
                }
                Purpose::Scale | Purpose::Mapping => Vec::from_iter(dialog.pick_file().await),
            };
            files.iter().map(|file| file.path().into()).collect()
        })
    })
}

pub struct Dialog {
    purpose: Purpose,
    answer: Answer,
    opened_seconds: f64,
}

struct Repaint(egui::Context);

impl Wake for Repaint {
    fn wake(self: Arc<Self>) {
        self.0.request_repaint();
    }
}

impl Shelf {
    pub fn is_picking(&self) -> bool {
        self.dialog.is_some()
    }

    pub fn pick(&mut self, ui: &Ui, proxy: &Proxy, purpose: Purpose) {
        let answer = (self.picker)(purpose, Library::file_name(&proxy.project().origin.preset));
        self.dialog =
            Some(Dialog { purpose, answer, opened_seconds: ui.input(|input| input.time) });
        ui.ctx().request_repaint();
    }

    pub(super) fn follow_dialog(&mut self, ui: &Ui, proxy: &Proxy) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let waker = Waker::from(Arc::new(Repaint(ui.ctx().clone())));
        let Poll::Ready(mut files) =
            dialog.answer.as_mut().poll(&mut std::task::Context::from_waker(&waker))
        else {
            return self.dialog = Some(dialog);
        };
        match dialog.purpose {
            _ if files.is_empty() => {
                if ui.input(|input| input.time) - dialog.opened_seconds < FAILURE_SECONDS {
                    let words = "No file dialog could be opened. On Linux, install xdg-desktop-portal or zenity.";
                    self.notices.push(Notice::Error(words.into()));
                }
            }
            Purpose::Import => self.import(files),
            Purpose::Export => self.export(proxy, files.remove(0)),
            Purpose::Scale | Purpose::Mapping => self.tune(proxy, files),
        }
    }
}
