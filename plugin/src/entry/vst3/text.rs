//! VST3's texts, which are UTF-16 and end in a zero.

use vst3::Steinberg::Vst::{String128, TChar};

/// What does not fit is cut off.
pub fn wide(text: &str) -> String128 {
    let mut units = [0; 128];
    units[..127].iter_mut().zip(text.encode_utf16()).for_each(|(place, unit)| *place = unit);
    units
}

/// # Safety
///
/// `text` must be null, or end in a zero.
pub unsafe fn narrow(text: *const TChar) -> Option<String> {
    if text.is_null() {
        return None;
    }
    // SAFETY: nothing past the zero is read.
    let units = (0..).map(|index| unsafe { *text.add(index) }).take_while(|&unit| unit != 0);
    char::decode_utf16(units).collect::<Result<_, _>>().ok()
}
