//! Failures can be told apart without reading their messages.

use super::*;

fn refusal(bytes: &[u8]) -> Error {
    Piece::parse("piece".as_ref(), bytes).err().unwrap()
}

#[test]
fn a_mistake_in_a_score_has_its_place() {
    let Error::Score(mistake) = refusal(b"BEGIN;\nprint 1/0;") else { panic!("another error") };
    assert_eq!(mistake.cause, "division by zero");
    assert_eq!(mistake.place.map(|place| (place.line, place.column)), Some((2, 8)));
}

#[test]
fn a_damaged_file_is_named() {
    let Error::File(error) = refusal(b"MThd\0\0") else { panic!("another error") };
    assert_eq!(error.to_string(), "piece: the MIDI file is cut short");
}

#[test]
fn a_rate_out_of_range_is_refused() {
    let error = render(&Piece::demo(), &at_rate(7999), &mut Vec::new(), &go_on).unwrap_err();
    assert!(matches!(error, Error::Rate(7999)));
    assert_eq!(error.to_string(), "the rate is 7999 Hz, not 8000 to 192000");
}
