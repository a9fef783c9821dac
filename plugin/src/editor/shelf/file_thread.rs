//! The thread that reads and writes files, so that drawing never waits for a disk.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, mpsc};
use std::thread::JoinHandle;

use egui::epaint::text::{FallbackRequest, FontProvider};
use egui::{Context, FontFamily};
use egui_system_font_provider::SystemFontProvider;
use patchpoint_presets::{Catalog, FileError, Library};

use super::jobs::Outcome;

type Job = Box<dyn FnOnce(&Library) -> Result<Outcome, FileError> + Send>;

pub enum Report {
    Scanned(Catalog),
    Done(Result<Outcome, FileError>),
}

pub struct FileThread {
    /// None stands for a scan and no more.
    jobs: Option<mpsc::Sender<Option<Job>>>,
    reports: mpsc::Receiver<Report>,
    is_leaving: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

/// For names in scripts that Inter lacks. Listing the system's fonts is slow, so it is done here, once.
fn add_system_fonts(context: &Context) {
    static FONTS: LazyLock<Arc<SystemFontProvider>> = LazyLock::new(|| {
        let fonts = SystemFontProvider::new();
        // A request waits for the list.
        fonts.font_for(&FallbackRequest { cluster: "a", family: &FontFamily::Proportional });
        Arc::new(fonts)
    });
    context.add_font_provider(FONTS.clone());
    context.request_repaint();
}

impl FileThread {
    pub fn new(context: Context, library: Library) -> Self {
        let (jobs, asked) = mpsc::channel::<Option<Job>>();
        let (reporter, reports) = mpsc::channel();
        let is_leaving = Arc::<AtomicBool>::default();
        let _ = jobs.send(None);
        let leaves = is_leaving.clone();
        let work = move || {
            let report = |report| (reporter.send(report), context.request_repaint());
            let mut has_fonts = false;
            while let Ok(first) = asked.recv() {
                let jobs = [first].into_iter().chain(asked.try_iter()).flatten();
                let outcomes: Vec<_> = jobs.map(|job| job(&library)).collect();
                let stays = !leaves.load(Ordering::Relaxed);
                // An outcome may name a new preset, so the scan comes first.
                let scanned = stays.then(|| Report::Scanned(library.scan()));
                scanned
                    .into_iter()
                    .chain(outcomes.into_iter().map(Report::Done))
                    .for_each(|each| drop(report(each)));
                if !leaves.load(Ordering::Relaxed) && !std::mem::replace(&mut has_fonts, true) {
                    add_system_fonts(&context);
                }
            }
        };
        let thread = std::thread::Builder::new().name("files".into()).spawn(work).ok();
        Self { jobs: Some(jobs), reports, is_leaving, thread }
    }

    pub fn scan(&self) {
        self.jobs.iter().for_each(|jobs| drop(jobs.send(None)));
    }

    pub fn ask(&self, job: impl FnOnce(&Library) -> Result<Outcome, FileError> + Send + 'static) {
        if let Some(jobs) = &self.jobs {
            let _ = jobs.send(Some(Box::new(job)));
        }
    }

    pub fn report(&self) -> Option<Report> {
        self.reports.try_recv().ok()
    }

    /// Lets it finish its jobs, and ends its thread.
    pub fn finish(&mut self) {
        self.is_leaving.store(true, Ordering::Relaxed);
        self.jobs = None;
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

impl Drop for FileThread {
    fn drop(&mut self) {
        self.finish();
    }
}
