//! How samples are stored.

/// The form of a sample in a WAV file. Integers are rounded and clipped, without dither.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleFormat {
    /// 16-bit integers.
    Int16,
    /// 24-bit integers.
    Int24,
    /// 32-bit floating point.
    Float32,
}

impl SampleFormat {
    pub(super) fn frame_bytes(self) -> u16 {
        match self {
            Self::Int16 => 4,
            Self::Int24 => 6,
            Self::Float32 => 8,
        }
    }

    pub(super) fn encode(self, samples: &[f32], bytes: &mut Vec<u8>) {
        match self {
            Self::Int16 => encode(samples, bytes, integer::<2>),
            Self::Int24 => encode(samples, bytes, integer::<3>),
            Self::Float32 => encode(samples, bytes, f32::to_le_bytes),
        }
    }
}

fn encode<const N: usize>(samples: &[f32], bytes: &mut Vec<u8>, one: impl Fn(f32) -> [u8; N]) {
    bytes.resize(samples.len() * N, 0);
    bytes.as_chunks_mut().0.iter_mut().zip(samples).for_each(|(to, from)| *to = one(*from));
}

fn integer<const N: usize>(sample: f32) -> [u8; N] {
    /// Adding this rounds to a whole number and leaves it in the low bits, with no call to `round`.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    let full_scale = f64::from(1 << (8 * N - 1));
    let scaled = (f64::from(sample) * full_scale).clamp(-full_scale, full_scale - 1.0);
    let bytes = (scaled + ROUNDER).to_le_bytes();
    std::array::from_fn(|index| bytes[index])
}
