//! What MIDI's registered parameters have set. Controllers and songs send it once, so it has to be kept.

use super::channels::CHANNELS;

/// The registered parameters of one channel, as the bytes of their data entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChannelParameters {
    /// RPN 0, in semitones and cents, unless the Bend Range parameter holds.
    pub bend_range: Option<[u8; 2]>,
    /// RPN 1.
    pub fine_tuning: [u8; 2],
    /// RPN 2.
    pub coarse_tuning: u8,
}

impl Default for ChannelParameters {
    fn default() -> Self {
        Self { bend_range: None, fine_tuning: [64, 0], coarse_tuning: 64 }
    }
}

impl ChannelParameters {
    pub(super) fn tuning_semitones(&self) -> f64 {
        let [high, low] = self.fine_tuning.map(f64::from);
        f64::from(self.coarse_tuning) - 64.0 + (high * 128.0 + low - 8192.0) / 8192.0
    }
}

/// The registered parameters of all channels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RegisteredParameters {
    /// RPN 6: the member channels of the lower and the upper MPE zone, unless the MPE parameter holds.
    pub zones: Option<[u8; 2]>,
    /// Those of each channel.
    pub channels: [ChannelParameters; CHANNELS],
}
