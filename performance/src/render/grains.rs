//! Kiwi's Scheduler. The host side runs a grain ahead, and then each chip's share of the grain is a
//! task. The grain before goes through the effects and into the sink meanwhile.
//!
//! Kiwi's tasks were notes, and it stalled where a few long ones outlasted many short ones. A chip's
//! grain has a ceiling, its clocks, so no task can be much longer than the others.

use std::cmp::Reverse;

use patchpoint_emulator::Execution;
use patchpoint_engine::orchestra::{Config, Processor, TICK};
use patchpoint_engine::sound::{Param, Sound};
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::collector::{Collector, Grain};
use super::trimmer::Trimmer;
use super::{MAX_TAIL_SECONDS, Progress, Result, Summary, ensure_rate, report, thread_pool};
use crate::perform::{self, Performer};
use crate::piece::Piece;
use crate::sink::Sink;

/// Long enough that waking a thread and moving a chip into its cache cost little.
const GRAIN_TICKS: usize = 2048;
/// Room for a grain's messages and tables, so that no chip has to catch up on the host's thread.
const QUEUE_ENTRIES: usize = 1 << 16;

/// How a piece is played.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RenderOptions {
    /// Samples a second, from 8,000 to 192,000.
    pub rate_hz: u32,
    /// One sound for everything, in place of General MIDI's programs or a score's SynthPatches.
    pub preset: Option<Sound>,
    /// Whether the chips interpret their code. The output is the same.
    pub interpret: bool,
    /// Whether General MIDI and a preset may use the limiter. A score's SynthPatches never do.
    pub limiter: bool,
    /// The number of threads, or 0 for one on each core. The output is the same.
    pub threads: usize,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self { rate_hz: 48_000, preset: None, interpret: false, limiter: true, threads: 0 }
    }
}

impl RenderOptions {
    fn config(&self) -> Config {
        let mut config = Config::pool(self.rate_hz.into());
        config.grain_ticks = GRAIN_TICKS;
        config.queue_growth_limit = QUEUE_ENTRIES;
        if self.interpret {
            config.execution = Execution::Interpreted;
        }
        config
    }
}

struct GrainMaker<'a> {
    performer: Box<dyn Performer + 'a>,
    /// The ticks of the piece's end, of releasing the notes that it leaves on, and of stopping them.
    end_tick: u64,
    closing_tick: u64,
    stopping_tick: u64,
}

impl GrainMaker<'_> {
    /// Computes the next grain, and returns whether it is the last.
    fn compute(&mut self, grain: &mut Grain) -> bool {
        // Asked first, so that a last grain lets out what the voices have left in the mix.
        let is_last = self.performer.is_done() && self.performer.orchestra().now() >= self.end_tick;
        grain.settings.clear();
        for _ in 0..GRAIN_TICKS {
            match self.performer.orchestra().now() {
                now if now == self.closing_tick => self.performer.release_all(),
                now if now == self.stopping_tick => self.performer.stop_all(),
                _ => {}
            }
            grain.settings.push(self.performer.advance());
        }
        let orchestra = self.performer.orchestra();
        let mut tasks: Vec<_> = orchestra.pending_work().collect();
        tasks.sort_by_key(|chip| Reverse(chip.backlog_clocks()));
        // A bridge hands out one task at a time in order, where a parallel slice would be halved.
        tasks.into_iter().par_bridge().for_each(Processor::catch_up);
        grain.mix.clear();
        grain.mix.extend_from_slice(orchestra.collect());
        is_last
    }
}

/// Renders a piece into a sink, as stereo with no latency. The sound lasts until the piece's last
/// event, and then until its tail stays under -96 dBFS.
pub fn render(
    piece: &Piece,
    options: &RenderOptions,
    sink: &mut dyn Sink,
    progress: Progress,
) -> Result<Summary> {
    ensure_rate(options.rate_hz)?;
    let extent = piece.extent();
    let rate_hz = f64::from(options.rate_hz);
    let trimmer = Trimmer::begin(sink, options.rate_hz, (extent.seconds * rate_hz) as u64)?;
    let mut sound = options.preset.unwrap_or_else(|| perform::own_effects(piece));
    if !options.limiter {
        sound.set(Param::Limiter, 0.0);
    }
    let tick_after = |seconds: f64| (seconds * rate_hz) as u64 / TICK as u64 + 2;
    let mut maker = GrainMaker {
        performer: match options.preset {
            Some(_) => perform::on_preset(piece, &sound, options.config()),
            None => perform::on_own_instruments(piece, &sound, options.config()),
        },
        end_tick: tick_after(extent.seconds),
        closing_tick: tick_after(extent.closing_seconds()),
        stopping_tick: tick_after(extent.closing_seconds() + MAX_TAIL_SECONDS),
    };
    let written = thread_pool(options.threads)?.install(|| {
        let collector = Collector::new(options.rate_hz, &sound, extent, trimmer);
        run_grains(&mut maker, collector, progress)
    })?;
    report(progress, 1, 1)?;
    Ok(Summary {
        notes: extent.notes,
        last_note_on_seconds: extent.last_note_on_seconds,
        stolen: maker.performer.stolen(),
        dropped: maker.performer.dropped(),
        ..written
    })
}

/// Computes each grain while the one before it is collected.
fn run_grains(
    maker: &mut GrainMaker,
    mut collector: Collector,
    progress: Progress,
) -> Result<Summary> {
    let mut computed = Grain::default();
    let mut next = Grain::default();
    loop {
        let (is_last, taken) =
            rayon::join(|| maker.compute(&mut next), || collector.take(&computed));
        taken?;
        std::mem::swap(&mut computed, &mut next);
        report(progress, maker.performer.orchestra().now(), maker.end_tick)?;
        if is_last {
            collector.take(&computed)?;
            return collector.finish();
        }
    }
}
