//! The language, without any sound.

use patchpoint_engine::music_kit::NoteValue;

use super::*;

fn parse(text: &str) -> Result<Score> {
    Score::parse(Path::new("test.score"), text.into())
}

fn printed(statements: &str) -> String {
    parse(&format!("BEGIN; {statements}")).unwrap().facts.printed
}

fn error(text: &str) -> String {
    parse(text).err().expect(text).to_string()
}

#[test]
fn expressions_follow_the_language() {
    let cases = [
        ("-2^2", "4"),
        ("2^-1", "0"),
        ("2^3^2", "64"),
        ("11/3", "3.666667"),
        ("12/3", "4"),
        ("7.9%3.2", "1"),
        ("1+2*3-4", "3"),
        ("-6dB", "0.501187"),
        ("2*20dB", "20.000000"),
        ("100~7", "149"),
        ("a4~12", "880.000000"),
        ("010+0x10+$10", "40"),
        ("1.+.5+1e-1", "1.600000"),
        (r#""a"&1+2&"\t""#, "a3\t"),
        (r#""12"*2"#, "24.000000"),
        (r#""abc"[1]&"abc"[7]"#, "b"),
        (r#""a"=="a"&&"a"!="b""#, "1"),
        ("1||0&&0", "0"),
        ("1<2==YES", "1"),
        ("[(0,0)(2,4)(3,0)]@.5", "1.000000"),
        ("[(0,1)(2,4)]@9", "4.000000"),
        ("c00k&bs3k&cf4k&g9k", "06059127"),
        ("c5", "523.240000"),
        // As the C library's `random` gives them after `initstate(1, state, 256)`.
        (r#"ran&" "&ran"#, "0.237788 0.291066"),
    ];
    for (expression, value) in cases {
        assert_eq!(printed(&format!("print {expression};")), value, "{expression}");
    }
}

#[test]
fn statements_follow_the_language() {
    let cases = [
        ("int i = 2.9, j; double x = j = i; var v = \"s\"; print i, x, v;", "22.000000s"),
        ("int i; while (i < 3) { print i; i = i + 1; }", "012"),
        ("int i; do { print i; } while (i = 0); repeat 0 { print 9; }", "0"),
        ("repeat 2 { repeat 3 { print 1; } print 0; }", "11101110"),
        ("if (0) { print 1; } else if (1) { print 2; } else if (1) {} else { print 3; }", "2"),
        ("if (0) { wave w = [{1,1}]; } else { print 3; }", "3"),
        ("comment; print 1; endComment; /* print 2; */ print \\\n 3; // print 4;", "3"),
        ("a4 = 442; print a4, a5;", "442.000000880.000000"),
        ("tune a4 = 442; tune 12; print a2;", "221.000000"),
        ("seed 5; double x = ran; seed 5; print x == ran;", "1"),
        ("t 1; t + 1 * 2; print t;", "3.000000"),
        ("int i = 4; putGlobal i; i = 5; getGlobal double i; print i;", "4.000000"),
        ("print 1; END; print 2;", "1"),
    ];
    for (statements, output) in cases {
        assert_eq!(printed(statements), output, "{statements}");
    }
}

#[test]
fn a_later_note_cancels_the_end_of_a_duration() {
    let text =
        "info tempo:120; part p; BEGIN; p (4 1); p (3 -1); t 1; p (noteOn 1); t 6; p (mute);";
    let notes: Vec<_> = parse(text).unwrap().timeline().collect();
    let outline: Vec<_> = notes.iter().map(|(at, note)| ((at * 1e6).round(), note.kind)).collect();
    use NoteType::*;
    assert_eq!(outline, [(0.0, On), (0.0, On), (5e5, On), (999_995.0, Off), (3e6, Mute)]);
    assert_eq!(notes[3].1.tag, notes[1].1.tag);
}

#[test]
fn smoothing_and_phase_carry_forward() {
    let text = "part p; BEGIN; p (1) ampEnv:envelope e = [(0,0)|(1,1,2)|(2,0)], amp:1 amp1:2 \
                waveform:[{1,1,90}{2.7,1}] freqEnv:e;";
    let (_, Note { params, .. }) = parse(text).unwrap().timeline().next().unwrap();
    let Some(NoteValue::Envelope(envelope)) = params.get(NoteParam::FreqEnv) else { panic!() };
    assert_eq!((envelope.stick, envelope.points[2].smoothing), (Some(1), 2.0));
    let Some(NoteValue::Wave(partials)) = params.get(NoteParam::Waveform1) else { panic!() };
    assert_eq!((partials[1].harmonic, partials[1].phase_cycles), (2, 0.25));
    assert_eq!(params.number(NoteParam::Amp1), Some(2.0));
}

#[test]
fn errors_and_warnings_show_their_place() {
    assert_eq!(
        error("part p;\nBEGIN;\np (1) /* é */ freq:c4 amp:loud;\n"),
        "test.score:3:27: `loud` is not declared as a variable\n  \
         p (1) /* é */ freq:c4 amp:loud;\n                            ^"
    );
    let score = parse("part p; p synthPatch:\"Fm1\"; BEGIN;\np (1) c1ratio:2; p (1) c1ratio:3;");
    let [warning] = &score.unwrap().facts.warnings[..] else { panic!("not one warning") };
    assert!(warning.starts_with("test.score:2:7: the parameter `c1ratio` is unknown"));
}

#[test]
fn a_place_far_into_a_file_has_its_line_and_column() {
    let text = format!("{}/*{}*/ oops", "// é\n".repeat(30_000), "é".repeat(100_000));
    let message = error(&text);
    assert!(message.starts_with("test.score:30001:100006: "), "{message}");
    assert!(message.ends_with(&format!("  {}*/ oops\n{:82}^", "é".repeat(77), "")), "{message}");
}

#[test]
fn messages_quote_briefly_and_without_control_characters() {
    assert!(error("\"\x1b[2J\"").contains("found `\" [2J\"`"));
    let long = "z".repeat(4000);
    let text = format!(r#"int {long}, {long}; info synthPatch:"{long}" waveform:"{long}"; BEGIN;"#);
    let warnings = parse(&text).unwrap().facts.warnings;
    assert_eq!(warnings.len(), 3);
    for message in warnings.into_iter().chain([error(&format!("include \"{long}\";"))]) {
        assert!(message.len() < 600, "{message}");
    }
}

#[test]
fn work_on_a_long_string_counts_as_steps() {
    let head = format!("string s = \"0.{}\"; putGlobal s; double x; BEGIN;", "1".repeat(4000));
    for statement in ["x = s * 1;", "x = -s;", "getGlobal double s;"] {
        let repeated = |count: u32| format!("{head} repeat {count} {{ {statement} }}");
        assert!(parse(&repeated(1000)).is_ok() && error(&repeated(10_000)).contains("steps"));
    }
}

#[test]
fn mistakes_and_limits_are_named() {
    let deep = format!("BEGIN; print {}1;", "(".repeat(100_000));
    let nested = format!("BEGIN; {}", "if (1) {".repeat(100));
    let parts: String = (0..300).map(|number| format!("part p{number};")).collect();
    let cases = [
        ("BEGIN; t 2; t 1;", "cannot go back"),
        ("BEGIN; print 1/0;", "division by zero"),
        ("BEGIN; print 10^999;", "too large"),
        ("envelope e = [(1,0)(1,1)];", "have to increase"),
        ("int c4;", "is a pitch"),
        ("int while;", "reserved"),
        ("part p; p (1);", "after `BEGIN;`"),
        ("part p; BEGIN; p (noteOn);", "a note tag"),
        ("part p; BEGIN; p (1) ampEnv:3;", "expected an envelope"),
        ("part p; BEGIN; p (1) freq:", "cut short"),
        ("BEGIN; repeat 2 {", "cut short"),
        ("BEGIN; /* and", "inside this comment"),
        ("part p;", "no `BEGIN;`"),
        ("info tempo:0;", "above 0"),
        ("BEGIN; t 1e9;", "limit of 4 hours"),
        ("BEGIN; while (1) {}", "steps"),
        ("string s = \"x\"; while (1) { s = s & s; }", "at most 4096 bytes"),
        (&deep, "nest 64 deep"),
        (&nested, "nest 64 deep"),
        (&parts, "limit of 256 parts"),
    ];
    for (text, cause) in cases {
        let message = error(text);
        assert!(message.contains(cause) && message.len() < 500, "{text:.60}: {message}");
    }
}
