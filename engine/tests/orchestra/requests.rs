//! The steps of Jaffe's UnitGenerator and SynthData requests.

use patchpoint_engine::unit_generators::classes::{add2, asymp, oscgafi, unoise};
use patchpoint_engine::units::asymp_towards;

use super::*;

const CONSTANT_CLOCKS: u32 = 42;

#[test]
fn step_1_asks_the_first_chip_and_step_5_creates() {
    let mut orchestra = orchestra(3, 1000);
    let first = unit(&mut orchestra, &constant::CLASS);
    assert_eq!((first.chip(), orchestra.unit_status(first)), (0, Some(Status::Idle)));
    assert_eq!((orchestra.counts().loaded_units, orchestra.chips().len()), (1, 1));
}

#[test]
fn step_2_reuses_a_deallocated_unit_generator() {
    let mut orchestra = orchestra(1, 1000);
    let (old, _above) =
        (unit(&mut orchestra, &constant::CLASS), unit(&mut orchestra, &asymp::CLASS));
    orchestra.set_fraction(old, constant::VALUE, 0.5);
    orchestra.release_unit(old);
    assert_eq!(loaded(&orchestra), ["Constant", "Asymp"], "freeing is lazy");

    let new = unit(&mut orchestra, &constant::CLASS);
    assert_eq!((orchestra.counts().reused_units, orchestra.counts().loaded_units), (1, 2));
    audition(&mut orchestra, new, &constant::CLASS);
    assert_eq!(heard(&mut orchestra), [0.0; 16], "the old value has no effect");
    assert_eq!(orchestra.unit_status(old), None);
}

#[test]
fn step_3_takes_one_from_a_deallocated_patch() {
    let mut orchestra = orchestra(1, 1000);
    let template = chain(1).0;
    let patch = orchestra.allocate_patch(&template).unwrap();
    unit(&mut orchestra, &asymp::CLASS);
    orchestra.release_patch(patch);
    orchestra
        .allocate_unit(&scale::CLASS, template.order().nth(1).unwrap().1, Placement::Anywhere)
        .unwrap();
    let counts = orchestra.counts();
    assert_eq!((counts.dismantled_patches, counts.reused_units, counts.loaded_units), (1, 1, 4));
    let statuses: Vec<_> =
        orchestra.chips().next().unwrap().units().map(|unit| unit.status).collect();
    assert_eq!(statuses, [None, Some(Status::Idle), None, Some(Status::Idle)]);
}

#[test]
fn step_4_pops_the_stack_down_to_what_is_allocated() {
    let mut orchestra = orchestra(1, 1000);
    let [trapped, _kept, top] =
        [&unoise::CLASS, &asymp::CLASS, &unoise::CLASS].map(|class| unit(&mut orchestra, class));
    let patch = orchestra.allocate_patch(&chain(0).0).unwrap();
    orchestra.release_patch(patch);
    [trapped, top].into_iter().for_each(|unit| orchestra.release_unit(unit));
    unit(&mut orchestra, &add2::CLASS);
    assert_eq!(loaded(&orchestra), ["Unoise", "Asymp", "Add2"]);
    let counts = orchestra.counts();
    assert_eq!((counts.popped_units, counts.dismantled_patches, counts.compactions), (3, 1, 0));
}

#[test]
fn step_5_leaps_off_chip_and_charges_for_it() {
    let mut orchestra = orchestra(1, 9000);
    let constants: Vec<_> = (0..100).map(|_| unit(&mut orchestra, &constant::CLASS)).collect();
    orchestra.set_fraction(constants[99], constant::VALUE, 0.5);
    audition(&mut orchestra, constants[99], &constant::CLASS);
    assert_eq!(heard(&mut orchestra), [0.5; 16]);
    let chip = orchestra.chips().next().unwrap();
    let (on_chip, off_chip): (Vec<_>, Vec<_>) =
        chip.units().take(100).partition(|unit| unit.code.end <= 0x200);
    assert_eq!((off_chip[0].code.start, on_chip[0].clocks, off_chip[0].clocks), (0x2000, 42, 46));
    assert_eq!(chip.measured_clocks(), chip.charged_clocks());
}

#[test]
fn steps_6_and_7_compact_and_try_again() {
    let mut orchestra = orchestra(1, 500);
    let trapped: Vec<_> = (0..2).map(|_| unit(&mut orchestra, &unoise::CLASS)).collect();
    let kept = unit(&mut orchestra, &constant::CLASS);
    orchestra.set_fraction(kept, constant::VALUE, 0.5);
    audition(&mut orchestra, kept, &constant::CLASS);
    trapped.into_iter().for_each(|unit| orchestra.release_unit(unit));
    assert!(!orchestra.take_unit_moved(kept));

    (0..2).for_each(|_| _ = unit(&mut orchestra, &asymp::CLASS));
    assert_eq!(loaded(&orchestra), ["Constant", "Out1a", "Asymp", "Asymp"]);
    assert_eq!((orchestra.counts().compactions, heard(&mut orchestra)), (1, [0.5; 16]));
    assert_eq!([(); 2].map(|()| orchestra.take_unit_moved(kept)), [true, false]);
    assert_eq!(
        orchestra.chips().next().unwrap().tally().interpreted_instructions,
        2,
        "what has moved is still recompiled"
    );
}

#[test]
fn step_8_tries_the_next_chip_and_then_gives_up() {
    let mut orchestra = orchestra(2, 2 * CONSTANT_CLOCKS);
    let chips = [(); 5]
        .map(|()| request(&mut orchestra, &constant::CLASS, Placement::Anywhere).map(Unit::chip));
    assert_eq!(chips, [Ok(0), Ok(0), Ok(1), Ok(1), Err(Shortage::Clocks)]);
}

#[test]
fn admission_keeps_headroom_and_counts_memory() {
    let capacity = |budget_clocks, headroom, class| {
        let mut config = Config::next_computer(RATE);
        (config.budget_clocks, config.headroom) = (budget_clocks, headroom);
        let mut orchestra = Orchestra::new(config);
        (0..)
            .find_map(|count| {
                request(&mut orchestra, class, Placement::Anywhere)
                    .err()
                    .map(|shortage| (count, shortage))
            })
            .unwrap()
    };
    assert_eq!(capacity(2000, 0.0, &constant::CLASS), (44, Shortage::Clocks));
    assert_eq!(capacity(2000, 0.5, &constant::CLASS), (20, Shortage::Clocks));
    assert_eq!(
        capacity(50_000, 0.0, &asymp::CLASS),
        (91, Shortage::Memory),
        "each takes one of the 91 L arguments"
    );
}

#[test]
fn a_port_that_leads_off_chip_is_charged_or_refused() {
    let mut orchestra = orchestra(1, 48 + 10);
    let gain = orchestra
        .allocate_unit(
            &scale::CLASS,
            scale::CLASS.variant(&[Space::X, Space::Y]).unwrap(),
            Placement::Anywhere,
        )
        .unwrap();
    let far = orchestra.allocate_data(None, DataKind::Words(16)).unwrap();
    assert_eq!(orchestra.connect(gain, scale::IN, far), Ok(()));
    assert_eq!(
        orchestra.connect(gain, scale::OUT, far),
        Err(Shortage::Clocks),
        "two accesses at once would wait for the bus"
    );
    assert_eq!(
        orchestra.connect(gain, scale::OUT, Data::sink(0, Space::Y)),
        Err(Shortage::Invalid),
        "the output is in X"
    );
}

#[test]
fn the_order_decides_whether_a_connection_costs_a_tick() {
    for (before, first_tick) in [(true, 0.5), (false, 0.0)] {
        let mut orchestra = orchestra(1, 1000);
        let patchpoint = orchestra.allocate_data(None, DataKind::Patchpoint(Space::X)).unwrap();
        let output = listen(&mut orchestra, patchpoint, Space::X);
        let source = request(
            &mut orchestra,
            &constant::CLASS,
            if before { Placement::Before(output) } else { Placement::After(output) },
        )
        .unwrap();
        orchestra.connect(source, constant::OUT, patchpoint).unwrap();
        orchestra.set_fraction(source, constant::VALUE, 0.5);
        orchestra.set_unit_status(source, Status::Running);
        assert_eq!([(); 2].map(|()| heard(&mut orchestra)[0]), [first_tick, 0.5]);
    }
}

#[test]
fn an_idle_unit_generator_has_no_effect() {
    let mut orchestra = orchestra(1, 1000);
    let source = unit(&mut orchestra, &constant::CLASS);
    let (_, output) = audition(&mut orchestra, source, &constant::CLASS);
    let mut step = |unit, status, value| {
        orchestra.set_unit_status(unit, status);
        orchestra.set_fraction(source, constant::VALUE, value);
        heard(&mut orchestra)[0]
    };
    assert_eq!(step(source, Status::Running, 0.5), 0.5);
    assert_eq!(
        step(source, Status::Idle, 0.25),
        0.5,
        "it writes to the sink, and its patchpoint keeps what it had"
    );
    assert_eq!(step(source, Status::Finishing, 0.25), 0.25);
    assert_eq!(step(output, Status::Idle, 0.25), 0.0, "an output reads zero");
}

#[test]
fn repeated_writes_are_left_out_only_where_the_chip_does_not_write() {
    let mut orchestra = orchestra(1, 1000);
    let envelope = unit(&mut orchestra, &asymp::CLASS);
    audition(&mut orchestra, envelope, &asymp::CLASS);
    let mut restart = || {
        let before = orchestra.counts().suppressed_writes;
        asymp_towards(&mut orchestra, envelope, 0.5, 0.01);
        orchestra.set(envelope, asymp::LEVEL, 0);
        (orchestra.counts().suppressed_writes - before, heard(&mut orchestra))
    };
    let (first, second) = (restart(), restart());
    assert_eq!((first.0, second.0), (0, 2));
    assert!(first.1 == second.1 && first.1[15] > 0.1);
}

#[test]
fn timed_messages_take_effect_at_their_tick_however_far_the_host_runs_ahead() {
    let mut orchestra = orchestra(1, 1000);
    let source = unit(&mut orchestra, &constant::CLASS);
    audition(&mut orchestra, source, &constant::CLASS);
    for tick in 0..32 {
        // Far more than the queue holds.
        (0..300)
            .rev()
            .for_each(|extra| orchestra.set(source, constant::VALUE, 1000 * tick + extra));
        orchestra.advance();
    }
    let firsts: Vec<_> = orchestra.collect().iter().map(|tick| -tick[0][0]).collect();
    assert_eq!(firsts, (0..32).map(|tick| 1000 * tick).collect::<Vec<_>>());
}

#[test]
fn data_is_freed_at_once_and_never_moves() {
    let mut orchestra = orchestra(1, 1000);
    let [first, second] =
        [(); 2].map(|()| orchestra.allocate_data(None, DataKind::Words(2000)).unwrap());
    orchestra.release_data(first);
    assert_eq!(
        orchestra.allocate_data(None, DataKind::Words(2500)),
        Err(Shortage::Memory),
        "there is enough, but not in one piece"
    );
    assert_eq!(
        orchestra.allocate_data(None, DataKind::Words(100)).map(Data::address),
        Ok(first.address())
    );
    assert_eq!(
        orchestra.chips().next().unwrap().data().last().unwrap().addresses.start,
        second.address()
    );
    assert_eq!(orchestra.allocate_data(None, DataKind::Modulo(300)).unwrap().address() % 512, 0);
    let patchpoints = [(); 3].map(|()| {
        orchestra.allocate_data(None, DataKind::Patchpoint(Space::Y)).unwrap().is_external()
    });
    assert_eq!(patchpoints, [false, false, true]);
}

#[test]
fn tables_are_shared_kept_and_collected_before_any_patch_is_dismantled() {
    let mut orchestra = orchestra(1, 9000);
    let mut graph = PatchGraph::new();
    for _ in 0..4 {
        let feedback = graph.add(&oscgafi::CLASS, &[]);
        graph.connect(feedback, feedback, oscgafi::FREQUENCY);
    }
    let patch = orchestra.allocate_patch(&graph.build().unwrap()).unwrap();
    orchestra.release_patch(patch);

    let mut loads = 0;
    let mut share = |orchestra: &mut Orchestra| {
        orchestra.share_data(0, 7, DataKind::Words(4000), || (loads += 1, 0..4000).1).unwrap()
    };
    let tables = [share(&mut orchestra), share(&mut orchestra)];
    orchestra.release_data(tables[0]);
    assert_eq!(orchestra.chips().next().unwrap().data().last().unwrap().references, Some(1));
    orchestra.release_data(tables[1]);
    let again = share(&mut orchestra);
    assert_eq!(
        (loads, tables[0], tables[1]),
        (1, again, again),
        "a table with no reference stays for the next"
    );
    orchestra.release_data(again);

    let large = orchestra.allocate_data(None, DataKind::Words(4000)).unwrap();
    assert_eq!(
        (orchestra.counts().collected_tables, orchestra.counts().dismantled_patches),
        (1, 0)
    );
    orchestra.release_data(large);
    orchestra.allocate_data(None, DataKind::Words(0x4000 - 0x2C80)).unwrap();
    assert_eq!(orchestra.counts().dismantled_patches, 1, "its patchpoints were in the way");
}
