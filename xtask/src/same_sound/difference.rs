//! How two renders differ.

use std::fmt;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

#[derive(Debug)]
pub struct Difference {
    /// The energy of the difference against that of the old render.
    level_db: f64,
    first_at_s: f64,
    old_length_s: f64,
    new_length_s: f64,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "by {:.1} dB, from {:.4} s on", self.level_db, self.first_at_s)?;
        if self.old_length_s != self.new_length_s {
            write!(f, "; it lasts {:.4} s, not {:.4} s", self.new_length_s, self.old_length_s)?;
        }
        Ok(())
    }
}

/// Compares the samples of two WAV files of 32-bit floats.
pub fn between_files(old: &Path, new: &Path) -> Result<Option<Difference>> {
    let old_bytes = fs::read(old).with_context(|| format!("cannot read {}", old.display()))?;
    let new_bytes = fs::read(new).with_context(|| format!("cannot read {}", new.display()))?;
    if old_bytes == new_bytes {
        return Ok(None);
    }
    let (old_format, old_samples) = decode(&old_bytes)?;
    let (new_format, new_samples) = decode(&new_bytes)?;
    ensure!(old_format == new_format, "the format was {old_format:?}, and is {new_format:?}");
    let samples_per_s = f64::from(old_format.sample_rate) * f64::from(old_format.channels);
    Ok(between(&old_samples, &new_samples, samples_per_s))
}

fn decode(bytes: &[u8]) -> Result<(hound::WavSpec, Vec<f32>)> {
    let mut reader = hound::WavReader::new(bytes)?;
    let samples = reader.samples().collect::<Result<_, _>>()?;
    Ok((reader.spec(), samples))
}

fn between(old: &[f32], new: &[f32], samples_per_s: f64) -> Option<Difference> {
    let length = old.len().max(new.len());
    let bits = |samples: &[f32], index: usize| samples.get(index).map(|sample| sample.to_bits());
    let first = (0..length).find(|&index| bits(old, index) != bits(new, index))?;

    // The shorter render goes on in silence.
    let value = |samples: &[f32], index: usize| f64::from(*samples.get(index).unwrap_or(&0.0));
    let mut old_energy = 0.0;
    let mut difference_energy = 0.0;
    for index in 0..length {
        old_energy += value(old, index).powi(2);
        difference_energy += (value(new, index) - value(old, index)).powi(2);
    }
    Some(Difference {
        level_db: 10.0 * (difference_energy / old_energy).log10(),
        first_at_s: first as f64 / samples_per_s,
        old_length_s: old.len() as f64 / samples_per_s,
        new_length_s: new.len() as f64 / samples_per_s,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn described(old: &[f32], new: &[f32]) -> Option<String> {
        between(old, new, 2.0).map(|difference| difference.to_string())
    }

    #[test]
    fn equal_samples_do_not_differ() {
        assert_eq!(described(&[0.5, -0.25], &[0.5, -0.25]), None);
    }

    #[test]
    fn a_tenth_more_is_20_db_down() {
        assert_eq!(described(&[0.0, 0.5], &[0.0, 0.55]).unwrap(), "by -20.0 dB, from 0.5000 s on");
    }

    #[test]
    fn one_bit_differs() {
        assert_eq!(described(&[1.0], &[1f32.next_up()]).unwrap(), "by -138.5 dB, from 0.0000 s on");
        assert!(described(&[1.0, 0.0], &[1.0, -0.0]).is_some());
    }

    #[test]
    fn added_silence_differs() {
        assert_eq!(
            described(&[0.5], &[0.5, 0.0]).unwrap(),
            "by -inf dB, from 0.5000 s on; it lasts 1.0000 s, not 0.5000 s"
        );
    }
}
