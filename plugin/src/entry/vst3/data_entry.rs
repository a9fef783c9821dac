//! Puts the controllers of registered parameters back in order.
//!
//! Each controller has a queue of its own, so the order of those on one sample is lost. Senders select
//! a parameter, enter its data, and at last select none. So the first data goes with the first
//! selection, and so on. A host that keeps one point to a sample has lost too much for this.

use std::iter::Peekable;

use arrayvec::ArrayVec;

/// Coarse and fine.
const DATA: [u8; 2] = [6, 38];
const NON_REGISTERED: [u8; 2] = [99, 98];
const REGISTERED: [u8; 2] = [101, 100];
const NULL: u8 = 127;
const CONTROLLERS: usize = 6;
/// More values than this on one sample are taken in several turns.
const MAX_VALUES: usize = 32;

type Values = ArrayVec<u8, MAX_VALUES>;

pub fn takes(controller: u8) -> bool {
    [DATA, NON_REGISTERED, REGISTERED].as_flattened().contains(&controller)
}

/// One channel's queues, in the order in which the host has them. Each gives samples and values.
pub struct DataEntry<Points: Iterator>(ArrayVec<(u8, Peekable<Points>), CONTROLLERS>);

impl<Points: Iterator> Default for DataEntry<Points> {
    fn default() -> Self {
        Self(ArrayVec::new())
    }
}

impl<Points: Iterator<Item = (usize, u8)>> DataEntry<Points> {
    pub fn add(&mut self, controller: u8, points: Points) {
        let _ = self.0.try_push((controller, points.peekable()));
    }

    /// Calls `each` with the sample, the controller and the value of every point.
    pub fn play(mut self, mut each: impl FnMut(usize, u8, u8)) {
        while let Some(sample) =
            self.0.iter_mut().filter_map(|(_, points)| Some(points.peek()?.0)).min()
        {
            let together = self.0.iter_mut().map(|(controller, points)| {
                let due = std::iter::from_fn(|| points.next_if(|point| point.0 == sample));
                (*controller, due.map(|point| point.1).take(MAX_VALUES).collect())
            });
            let together: ArrayVec<_, CONTROLLERS> = together.collect();
            in_order(&together, |controller, value| each(sample, controller, value));
        }
    }
}

fn in_order(together: &[(u8, Values)], mut each: impl FnMut(u8, u8)) {
    let values = |controller| {
        let found = together.iter().find(|(own, _)| *own == controller);
        found.map_or(&[][..], |(_, values)| values)
    };
    let is_null = |controller, value| value == NULL && REGISTERED.contains(&controller);
    let selections =
        |controller| values(controller).iter().filter(move |&&value| !is_null(controller, value));
    let enter = |turn, each: &mut dyn FnMut(u8, u8)| {
        for controller in DATA {
            values(controller).get(turn).into_iter().for_each(|&value| each(controller, value));
        }
    };
    // Hosts make their queues as the controllers first come.
    let mut kinds = [NON_REGISTERED, REGISTERED];
    kinds.sort_unstable_by_key(|kind| together.iter().position(|(own, _)| kind.contains(own)));

    let mut turn = 0;
    for kind in kinds {
        let [coarse, fine] = kind.map(|controller| selections(controller).count());
        for index in 0..coarse.max(fine) {
            for controller in kind {
                selections(controller)
                    .nth(index)
                    .into_iter()
                    .for_each(|&value| each(controller, value));
            }
            enter(turn, &mut each);
            turn += 1;
        }
    }
    (turn..MAX_VALUES).for_each(|turn| enter(turn, &mut each));
    for controller in REGISTERED.into_iter().filter(|&own| values(own).last() == Some(&NULL)) {
        each(controller, NULL);
    }
}

#[test]
fn what_is_sent_on_one_sample_comes_out_in_its_order() {
    let sequences: [&[(u8, u8)]; 5] = [
        &[(101, 0), (100, 0), (6, 12), (38, 0), (101, 127), (100, 127)],
        &[(101, 0), (100, 1), (6, 64), (100, 2), (6, 66), (100, 0), (6, 2), (101, 127), (100, 127)],
        &[(99, 1), (98, 8), (6, 70), (101, 0), (100, 0), (6, 12)],
        &[(101, 0), (100, 0), (6, 12), (99, 1), (98, 8), (6, 70)],
        &[(6, 3), (6, 4)],
    ];
    for sent in sequences {
        let mut controllers = Vec::new();
        for &(controller, _) in sent {
            if !controllers.contains(&controller) {
                controllers.push(controller);
            }
        }
        let (mut entry, mut played) = (DataEntry::default(), Vec::new());
        for own in controllers {
            entry.add(own, sent.iter().filter(move |sent| sent.0 == own).map(|sent| (5, sent.1)));
        }
        entry.play(|_, controller, value| played.push((controller, value)));
        assert_eq!(played, sent);
    }
}
