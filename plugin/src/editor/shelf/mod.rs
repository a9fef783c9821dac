//! The editor's dealings with presets and files. Only `file_thread` touches the disk.

mod file_thread;
mod filter;
mod jobs;
mod picker;
mod sheet;

use std::time::Duration;

use egui::{Context, Event, Ui};
use patchpoint_presets::{Catalog, Entry, FileError, Library};

use super::notices::Notice;
use crate::project::Origin;
use crate::proxy::Proxy;
use file_thread::{FileThread, Report};
pub use filter::{Facet, Filter, Selection};
use picker::Dialog;
pub use picker::{Picker, Purpose, system_picker};
use sheet::Sheet;

const AUDITION_SECONDS: f64 = 0.9;

pub struct Shelf {
    file_thread: FileThread,
    picker: Picker,
    dialog: Option<Dialog>,
    catalog: Catalog,
    filter: Filter,
    selection: Selection,
    sheet: Option<Sheet>,
    pub notices: Vec<Notice>,
    /// The key that is being auditioned, and when it comes up.
    audition: Option<(u8, f64)>,
}

impl Shelf {
    pub fn new(context: &Context, library: Library, picker: Picker) -> Self {
        let (catalog, filter) = (Catalog::default(), Filter::default());
        Self {
            file_thread: FileThread::new(context.clone(), library),
            picker,
            dialog: None,
            selection: filter.select(&catalog),
            catalog,
            filter,
            sheet: None,
            notices: Vec::new(),
            audition: None,
        }
    }

    /// Waits for what is being written, so that the project knows of it.
    pub fn close(mut self, proxy: &mut Proxy) {
        self.file_thread.finish();
        self.take_reports(proxy);
    }

    /// Takes what has happened since the last frame.
    pub fn catch_up(&mut self, ui: &Ui, proxy: &mut Proxy) {
        self.take_reports(proxy);
        self.follow_dialog(ui, proxy);
        // Another instance, or the user, may have changed the folder meanwhile.
        if ui.input(|input| input.events.contains(&Event::WindowFocused(true))) {
            self.file_thread.scan();
        }
        if let Some((key, until_seconds)) = self.audition {
            match Duration::try_from_secs_f64(until_seconds - ui.input(|input| input.time)) {
                Ok(left) => ui.ctx().request_repaint_after(left),
                Err(_) => (proxy.release(key), self.audition = None).0,
            }
        }
    }

    fn take_reports(&mut self, proxy: &mut Proxy) {
        while let Some(report) = self.file_thread.report() {
            match report {
                Report::Scanned(catalog) => {
                    self.catalog = catalog;
                    self.selection = self.filter.select(&self.catalog);
                }
                Report::Done(outcome) => self.conclude(proxy, outcome),
            }
        }
    }

    pub fn entries(&self) -> &[Entry] {
        &self.catalog.entries
    }

    pub fn broken(&self) -> &[FileError] {
        &self.catalog.broken
    }

    pub fn filter(&self) -> &Filter {
        &self.filter
    }

    pub fn set_filter(&mut self, filter: Filter) {
        if filter != self.filter {
            self.selection = filter.select(&self.catalog);
            self.filter = filter;
        }
    }

    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    /// The entry that the sound began as, if it is still there.
    pub fn current(&self, proxy: &Proxy) -> Option<usize> {
        let id = proxy.project().origin.id.as_ref()?;
        self.entries().iter().position(|entry| entry.id == *id)
    }

    /// Its place among those that the filter lets through.
    pub fn current_row(&self, proxy: &Proxy) -> Option<usize> {
        self.selection.shown.binary_search(&self.current(proxy)?).ok()
    }

    pub fn load(&mut self, ui: &Ui, proxy: &mut Proxy, index: usize) {
        let entry = &self.catalog.entries[index];
        proxy.load(Origin { preset: entry.preset.clone(), id: Some(entry.id.clone()) });
        self.audition.take().into_iter().for_each(|(key, _)| proxy.release(key));
        if proxy.project().view.audition {
            let key = if entry.preset.about.category == "Bass" { 36 } else { 60 };
            proxy.press(key, 100.0 / 127.0);
            self.audition = Some((key, ui.input(|input| input.time) + AUDITION_SECONDS));
        }
        // What has been drawn already shows the last preset.
        ui.ctx().request_repaint();
    }

    /// Loads the preset that is so many rows on, and goes round at the ends.
    pub fn step(&mut self, ui: &Ui, proxy: &mut Proxy, rows: isize) {
        let from =
            self.current_row(proxy).map_or(if rows > 0 { -1 } else { 0 }, |row| row as isize);
        if let Some(row) = (from + rows).checked_rem_euclid(self.selection.shown.len() as isize) {
            self.load(ui, proxy, self.selection.shown[row as usize]);
        }
    }

    pub fn has_sheet(&self) -> bool {
        self.sheet.is_some()
    }
}
