//! The tests' ears: pitch, level and spectrum.

mod filter;

use std::cell::RefCell;
use std::f64::consts::TAU;
use std::ops::Range;
use std::path::{Path, PathBuf};

use realfft::RealFftPlanner;

/// A seven-term Blackman-Harris window, whose side lobes lie 180 dB down.
const WINDOW: [f64; 7] = [
    0.271_051_400_693_42,
    -0.433_297_939_234_48,
    0.218_122_999_543_11,
    -0.065_925_446_388_03,
    0.010_811_742_098_37,
    -0.000_776_584_825_22,
    0.000_013_887_217_35,
];
/// Half the width of its main lobe, in bins.
const LOBE_BINS: f64 = 7.5;

/// An amplitude in decibels.
pub fn decibels(amplitude: f64) -> f64 {
    20.0 * (amplitude + 1e-30).log10()
}

/// The frequency of a MIDI key in equal temperament.
pub fn key_hertz(key: impl Into<f64>) -> f64 {
    440.0 * ((key.into() - 69.0) / 12.0).exp2()
}

/// A file or folder of the reference material beside the checkout. If it is missing, this says that
/// the test is skipped.
pub fn shared(name: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared").join(name);
    if !path.exists() {
        // Written past the test harness, which would hide `eprintln!` in a test that passes.
        let _ = std::io::Write::write_all(
            &mut std::io::stderr(),
            format!("skipped: ../shared/{name} is not there\n").as_bytes(),
        );
    }
    Some(path).filter(|path| path.exists())
}

/// One channel of audio.
#[derive(Clone, Debug, PartialEq)]
pub struct Signal {
    /// The samples.
    pub samples: Vec<f32>,
    /// Samples a second.
    pub rate: f64,
}

impl Signal {
    /// The part between two times in seconds.
    pub fn span(&self, seconds: Range<f64>) -> Self {
        let [start, end] = [seconds.start, seconds.end]
            .map(|time| ((time * self.rate).round() as usize).min(self.samples.len()));
        assert!(start < end, "nothing lies in {seconds:?}");
        Self { samples: self.samples[start..end].to_vec(), rate: self.rate }
    }

    /// Its length.
    pub fn seconds(&self) -> f64 {
        self.samples.len() as f64 / self.rate
    }

    /// The greatest magnitude, or infinity if a sample is NaN.
    pub fn peak(&self) -> f64 {
        self.samples
            .iter()
            .map(|sample| if sample.is_nan() { f32::INFINITY } else { sample.abs() })
            .fold(0.0, f32::max)
            .into()
    }

    /// The RMS level in dBFS.
    pub fn level_db(&self) -> f64 {
        decibels(
            (self.samples.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>()
                / self.samples.len() as f64)
                .sqrt(),
        )
    }

    /// The level of each stretch of this length, at steps of a quarter of it.
    pub fn levels_db(&self, seconds: f64) -> Vec<f64> {
        self.pieces(seconds).map(|piece| piece.level_db()).collect()
    }

    /// Each stretch of this length, at steps of a quarter of it.
    pub fn pieces(&self, seconds: f64) -> impl Iterator<Item = Self> {
        let length = (seconds * self.rate) as usize;
        self.samples
            .windows(length)
            .step_by(length / 4)
            .map(|piece| Self { samples: piece.to_vec(), rate: self.rate })
    }

    /// The time of the first sample above this magnitude.
    pub fn onset_seconds(&self, threshold: f32) -> Option<f64> {
        self.samples
            .iter()
            .position(|sample| sample.abs() > threshold)
            .map(|index| index as f64 / self.rate)
    }

    /// The time from which every sample is exactly 0.
    pub fn silent_from_seconds(&self) -> f64 {
        self.samples
            .iter()
            .rposition(|&sample| sample != 0.0)
            .map_or(0.0, |index| (index + 1) as f64 / self.rate)
    }

    /// The middle of each cycle of a sine in seconds, and its pitch as a key number.
    pub fn cycle_pitches(&self) -> Vec<(f64, f64)> {
        let pairs = self.samples.windows(2).enumerate();
        let rising = pairs.filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
        let times: Vec<_> = rising
            .map(|(index, pair)| index as f64 + f64::from(pair[0] / (pair[0] - pair[1])))
            .map(|samples| samples / self.rate)
            .collect();
        let pitch_of = |period: f64| 69.0 - 12.0 * (440.0 * period).log2();
        times
            .windows(2)
            .map(|ends| ((ends[0] + ends[1]) / 2.0, pitch_of(ends[1] - ends[0])))
            .collect()
    }

    /// The peak of each stretch of this length in dBFS, one after the other.
    pub fn peaks_db(&self, seconds: f64) -> Vec<f64> {
        let stretches = self.samples.chunks_exact((seconds * self.rate).round() as usize);
        let peak =
            |stretch: &[f32]| stretch.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        stretches.map(|stretch| decibels(peak(stretch).into())).collect()
    }

    /// The loudness of the loudest 400 ms in dB, with the weighting of ITU-R BS.1770, at 48 kHz.
    pub fn loudness_db(&self) -> f64 {
        let mut weighted = self.k_weighted();
        weighted.samples.resize(weighted.samples.len().max(self.rate as usize), 0.0);
        weighted.levels_db(0.4).into_iter().fold(f64::MIN, f64::max)
    }

    /// The share of its energy that lies above a frequency, in dB.
    pub fn share_above_db(&self, hertz: f64) -> f64 {
        self.above(hertz).level_db() - self.level_db()
    }

    /// The windowed spectrum.
    pub fn spectrum(&self) -> Spectrum {
        thread_local!(static PLANNER: RefCell<RealFftPlanner<f64>> = RefCell::default());
        let (length, size) = (self.samples.len(), (2 * self.samples.len()).next_power_of_two());
        let weight = |index: usize| {
            let cosine = (TAU * index as f64 / length as f64).cos();
            WINDOW
                .iter()
                .fold((0.0, 1.0, cosine), |(sum, now, before), term| {
                    (sum + term * now, 2.0 * cosine * now - before, now)
                })
                .0
        };
        let mut input: Vec<_> = self
            .samples
            .iter()
            .enumerate()
            .map(|(index, &sample)| f64::from(sample) * weight(index))
            .collect();
        input.resize(size, 0.0);
        let transform = PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(size));
        let mut bins = transform.make_output_vec();
        transform.process(&mut input, &mut bins).expect("the lengths are the transform's own");
        let window_power =
            WINDOW[0].powi(2) + WINDOW[1..].iter().map(|term| term * term / 2.0).sum::<f64>();
        let powers = bins
            .iter()
            .map(|bin| 2.0 * bin.norm_sqr() / (size as f64 * length as f64 * window_power))
            .collect();
        Spectrum {
            powers,
            bin_hertz: self.rate / size as f64,
            lobe_hertz: LOBE_BINS / self.seconds(),
        }
    }

    /// How far the strongest peak within a third of an octave of `hertz` lies from it.
    pub fn cents_from(&self, hertz: f64) -> f64 {
        assert!(self.level_db() > -100.0, "there is no sound");
        1200.0 * (self.spectrum().peak_hertz(hertz / 1.26..hertz * 1.26) / hertz).log2()
    }

    /// The level, in dBFS, of the worst stretch's energy above a frequency. A click or a zipper shows
    /// there in a sound that has none of its own.
    pub fn worst_above_db(&self, hertz: f64, stretch_seconds: f64) -> f64 {
        self.pieces(stretch_seconds)
            .map(|piece| piece.spectrum().band_db(hertz..self.rate))
            .fold(f64::MIN, f64::max)
    }
}

/// Power by frequency. The bins add up to the signal's mean square.
pub struct Spectrum {
    powers: Vec<f64>,
    bin_hertz: f64,
    lobe_hertz: f64,
}

impl Spectrum {
    fn bins(&self, hertz: Range<f64>) -> Range<usize> {
        let [start, end] = [hertz.start, hertz.end]
            .map(|hertz| ((hertz / self.bin_hertz).ceil() as usize).min(self.powers.len()));
        start..end.max(start)
    }

    /// The RMS level of a band, in dBFS.
    pub fn band_db(&self, hertz: Range<f64>) -> f64 {
        decibels(self.powers[self.bins(hertz)].iter().sum::<f64>().sqrt())
    }

    /// The RMS level of a sinusoid, in dBFS.
    pub fn tone_db(&self, hertz: f64) -> f64 {
        self.band_db(hertz - self.lobe_hertz..hertz + self.lobe_hertz)
    }

    /// The frequency of the strongest peak in a band.
    pub fn peak_hertz(&self, hertz: Range<f64>) -> f64 {
        let bin = self
            .bins(hertz)
            .max_by(|&a, &b| self.powers[a].total_cmp(&self.powers[b]))
            .expect("the band is empty")
            .clamp(1, self.powers.len() - 2);
        let [below, top, above] = [bin - 1, bin, bin + 1].map(|bin| self.powers[bin].ln());
        (bin as f64 + 0.5 * (below - above) / (below - 2.0 * top + above)) * self.bin_hertz
    }

    /// The level of all but the first `harmonics` of `hertz`, in decibels against those.
    pub fn residue_db(&self, hertz: f64, harmonics: usize) -> f64 {
        let (mut wanted, mut rest) = (0.0, 0.0);
        for (bin, power) in self.powers.iter().enumerate() {
            let nearest =
                (bin as f64 * self.bin_hertz / hertz).round().clamp(1.0, harmonics as f64);
            *if (bin as f64 * self.bin_hertz - nearest * hertz).abs() < self.lobe_hertz {
                &mut wanted
            } else {
                &mut rest
            } += power;
        }
        decibels((rest / wanted).sqrt())
    }

    /// The mean frequency, weighted by power.
    pub fn centroid_hertz(&self) -> f64 {
        self.powers
            .iter()
            .enumerate()
            .map(|(bin, power)| bin as f64 * self.bin_hertz * power)
            .sum::<f64>()
            / self.powers.iter().sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_tones_measure_as_they_were_made() {
        let tone = |hertz: f64, amplitude: f64, index: i32| {
            amplitude * (TAU * hertz * f64::from(index) / 48e3).sin()
        };
        let signal = Signal {
            samples: (0..24_000)
                .map(|index| (tone(441.0, 0.5, index) + tone(9000.0, 0.005, index)) as f32)
                .collect(),
            rate: 48e3,
        };
        let spectrum = signal.spectrum();
        assert!((signal.cents_from(440.0) - 3.930).abs() < 0.01);
        assert!((spectrum.tone_db(441.0) + 9.031).abs() < 0.01);
        assert!((spectrum.residue_db(441.0, 1) + 40.0).abs() < 0.01);
        assert!((signal.worst_above_db(8000.0, 0.02) + 49.03).abs() < 0.1);
        assert!((signal.share_above_db(3000.0) + 40.0).abs() < 0.1);
        let low = signal.below(2000.0).span(0.1..0.5);
        assert!(low.cycle_pitches().iter().all(|(_, pitch)| (pitch - 69.039).abs() < 0.001));
        assert!(low.peaks_db(0.01).iter().all(|peak| (peak + 6.02).abs() < 0.01));
        assert!((low.loudness_db() + 9.03).abs() < 0.1);
    }
}
