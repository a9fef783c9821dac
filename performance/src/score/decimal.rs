//! Decimal numbers, read in a time that depends on their length alone.

/// Two more than a double needs. With any more, the standard library may settle a near tie with big
/// numbers, which takes as long as hundreds of a score's steps.
pub(super) const MAX_DIGITS: usize = 19;

/// The value of a number such as `-1.5e3`, if it is one and is finite.
pub(super) fn parse(text: &str) -> Option<f64> {
    let value = if text.len() <= MAX_DIGITS { text.parse() } else { shortened(text)?.parse() };
    value.ok().filter(|value: &f64| value.is_finite())
}

fn shortened(text: &str) -> Option<String> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (sign, unsigned) = mantissa.split_at(mantissa.starts_with(['+', '-']).into());
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = [whole, fraction].concat();
    let significant = digits.trim_start_matches('0');
    let exponent =
        i64::from(exponent.parse::<i32>().ok()?) + significant.len() as i64 - fraction.len() as i64;
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| format!("{sign}0.{significant:.MAX_DIGITS$}e{exponent}"))
}

#[test]
fn long_numbers_keep_their_values() {
    let texts = [
        "3.14159265358979323846264338327950288",
        "-0.000000000000000000000000012345",
        "+123456789012345678901234567890.",
        ".00000000000000000000000000",
        "000000000000000000000000017.5E-3",
        "-2.2250738585072014e-308",
        "1.7976931348623157e+308",
        "1.00000000000000000000000000e309",
        "1.00000000000000000000000000x",
        "1.0000000000000.0000000000000",
        "+-1.00000000000000000000000000",
        ".e00000000000000000000000001",
    ];
    for text in texts {
        assert_eq!(
            parse(text),
            text.parse().ok().filter(|value: &f64| value.is_finite()),
            "{text}"
        );
    }
}
