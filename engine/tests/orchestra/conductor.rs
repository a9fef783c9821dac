//! Ideal times, tempo, and a queue that loses no note-off.

use patchpoint_engine::conductor::{Conductor, Overflow, Time};
use patchpoint_engine::{Event, Synth};

fn drain(conductor: &mut Conductor<Event>) -> Vec<(u64, Event)> {
    std::iter::from_fn(|| conductor.next_before(u64::MAX))
        .map(|due| (due.sample, due.event))
        .collect()
}

#[test]
fn a_sequence_that_schedules_itself_gathers_no_error() {
    let mut conductor = Conductor::new(44_100.0, 4);
    conductor.set_tempo(Time::Samples(0.0), 133.0);
    let mut last = 0;
    let mut beats = 0.0;
    for _ in 0..=30_000 {
        assert_eq!(conductor.schedule(Time::Beats(beats), Event::Panic), None);
        let due = conductor.next_before(u64::MAX).unwrap();
        last = due.sample;
        beats = conductor.beats(due.time) + 1.0 / 3.0;
    }
    assert_eq!(last, (10_000.0 * 60.0 / 133.0 * 44_100.0_f64).round() as u64);
}

#[test]
fn a_change_of_tempo_moves_beats_but_not_samples() {
    let mut conductor = Conductor::new(1000.0, 8);
    let [a, b, c] = [1, 2, 3].map(|key| Event::note_on(0, key, 100));
    for (time, event) in
        [(Time::Beats(4.0), a), (Time::Samples(2500.0), b), (Time::Samples(3000.0), c)]
    {
        assert_eq!(conductor.schedule(time, event), None);
    }
    conductor.set_tempo(Time::Beats(2.0), 60.0);
    assert_eq!(conductor.next_before(2500), None);
    assert_eq!(
        drain(&mut conductor),
        [(2500, b), (3000, a), (3000, c)],
        "a tie keeps the order of scheduling"
    );
}

#[test]
fn overflow_loses_no_note_off_and_lets_none_overtake_its_note() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut conductor, mut played) = (Conductor::new(1000.0, 16), Vec::new());
    for key in 0..100 {
        let start = f64::from(random.u16(..1000));
        for (time, event) in
            [(start, Event::note_on(0, key, 100)), (start + 10.0, Event::note_off(0, key))]
        {
            match conductor.schedule(Time::Samples(time), event) {
                Some(Overflow::Early(event)) => played.push(event),
                Some(Overflow::Dropped(event)) => assert!(matches!(event, Event::NoteOn(..))),
                None => {}
            }
        }
    }
    assert_eq!(played.len(), 100 - 16);
    played.extend(drain(&mut conductor).into_iter().map(|(_, event)| event));
    for key in 0..100 {
        let place = |wanted| played.iter().position(|&event| event == wanted);
        assert!(place(Event::note_on(0, key, 100)) < place(Event::note_off(0, key)));
    }
}

#[test]
fn a_sequence_longer_than_the_queue_is_fed_whole_and_in_order() {
    // Forty events on each sample, of which ten fit the queue.
    let written: Vec<_> =
        (0..4000).map(|index| (index / 40, Event::bend(0, index as u16))).collect();
    let mut sequence = written.iter().map(|&(sample, event)| (sample as f64 / 1000.0, event));
    let mut conductor = Conductor::new(1000.0, 10);
    let mut played = Vec::new();
    conductor.feed(&mut sequence);
    for tick in 0..7 {
        while let Some((event, offset_samples)) = conductor.next_in_tick(tick) {
            conductor.feed(&mut sequence);
            played.push((16 * tick as usize + offset_samples, event));
        }
    }
    assert_eq!(played, written);
}

#[test]
fn a_note_scheduled_on_an_ensemble_sounds_as_one_sent_on_its_sample() {
    let note = Event::note_on(0, 69, 100);
    let mut sent = [[0.0; 512]; 2];
    let [left, right] = &mut sent;
    Synth::new(48_000.0).process(left, right, [(101, note)]);

    let mut scheduled = [[0.0; 512]; 2];
    let [left, right] = &mut scheduled;
    let mut synth = Synth::new(48_000.0);
    synth.ensemble_mut().schedule(0, note, Time::Samples(100.5));
    synth.process(left, right, []);
    assert!(scheduled == sent && sent != [[0.0; 512]; 2]);
}
