//! PPZ's tries and the tree in lanes, against exact values and the kernels that take one at a time.

mod common;

use common::*;
use pyksat_core::ppsz::{Derandomized, Guessing, Method, Ppz, SampleSpace};
use pyksat_core::search::batch::{Span, Tally};
use pyksat_core::search::lanes::{Ending, LaneTree, Limits};
use pyksat_core::search::tree::{Cube, Request};
use pyksat_core::simd::Level;
use pyksat_core::{Cnf, Control, Random};

const UNLIMITED: Limits = Limits { work: u64::MAX, guesses: usize::MAX };

fn fastest() -> Level {
    *Level::available().last().unwrap()
}

fn tries(cnf: &Cnf, method: Method, level: Level, span: &Span) -> Tally {
    Ppz::new(cnf, &Default::default(), method, level, &Control::default())
        .unwrap()
        .run(span, &Control::default())
        .unwrap()
}

/// In a block, only the last variable is forced.
#[test]
fn blocks_succeed_at_the_exact_rates() {
    for (count, width) in [(1, 3), (3, 3), (6, 3), (5, 2), (2, 5), (1, 8), (1, 10)] {
        let tally = tries(&cnf(&blocks(count, width)), Method::Lanes, fastest(), &counting(1, 1 << 20));
        assert_eq!(tally.tries, 1 << 20);
        assert_rate(tally.successes, 1 << 20, 0.5f64.powi(count * (width - 1)));
    }
}

/// Tries that fail early end sooner, so a kernel that stopped on a count of sweeps would be off.
#[test]
fn lanes_succeed_as_often_as_single_tries() {
    const TRIES: u64 = 40_000;
    let mut random = Random::new(2, 0);
    for seed in 0..40 {
        let variables = 10 + random.below(60);
        let mut clauses = random_clauses(&mut random, variables, 3 * variables, &[2, 3, 3, 3, 3, 4, 6, 11]);
        clauses.extend(random_clauses(&mut random, variables, seed as usize % 3, &[1]));
        let [lanes, single] = [Method::Lanes, Method::Scalar]
            .map(|method| tries(&cnf(&clauses), method, fastest(), &counting(seed, TRIES)).successes as f64);
        assert!((lanes - single).abs() <= 4.5 * (lanes + single).sqrt(), "{lanes} {single}");
    }
}

/// Independent lanes give a count the binomial variance. Shared orders or guesses would raise it.
#[test]
fn lanes_are_independent() {
    const RUNS: u64 = 6000;
    let kernel =
        Ppz::new(&cnf(&blocks(2, 3)), &Default::default(), Method::Lanes, fastest(), &Control::default()).unwrap();
    for count in [512, 2000] {
        let deviation = |seed| {
            let successes = kernel.run(&counting(seed, count), &Control::default()).unwrap().successes;
            (successes as f64 - count as f64 / 16.0).powi(2) / (count as f64 * 15.0 / 256.0)
        };
        let variance = (0..RUNS).map(deviation).sum::<f64>() / RUNS as f64;
        assert!((variance - 1.0).abs() < 4.5 * (2.0 / RUNS as f64).sqrt(), "{variance}");
    }
}

#[test]
fn tries_are_the_same_at_every_level() {
    let (mut random, mut solved) = (Random::new(3, 0), 0);
    for seed in 0..200 {
        let (count, limit) = (20 + random.below(150), 1 + random.below(1500) as u64);
        let cnf = cnf(&random_clauses(&mut random, 30, count, &[1, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4, 5, 6, 7, 8, 12]));
        let span = Span { count_all: seed % 2 == 0, ..counting(seed, limit) };
        let tallies: Vec<_> =
            Level::available().into_iter().map(|level| tries(&cnf, Method::Lanes, level, &span)).collect();
        assert!(tallies.iter().all(|tally| format!("{tally:?}") == format!("{:?}", tallies[0])));
        assert!(tallies[0].model.as_ref().map_or(tallies[0].tries == limit, |model| cnf.is_model(model)));
        solved += u64::from(tallies[0].model.is_some());
    }
    assert!((40..180).contains(&solved), "{solved}");
}

#[test]
fn the_lane_tree_agrees_with_brute_force() {
    let (mut random, mut refuted) = (Random::new(4, 0), 0);
    let mut trees: Vec<_> = Level::available().into_iter().map(|level| LaneTree::new(level, 6)).collect();
    for _ in 0..3000 {
        let (variables, count) = (1 + random.below(12), random.below(90));
        let cnf = cnf(&random_clauses(&mut random, variables, count, &[2, 3, 3, 3, 4, 5, 9]));
        let subtrees: Vec<_> =
            trees.iter_mut().map(|tree| tree.search(&cnf, UNLIMITED, &Control::default()).unwrap()).collect();
        assert!(subtrees.iter().all(|subtree| subtree.nodes == subtrees[0].nodes));
        match &subtrees[0].ending {
            Ending::Model(model) => assert!(cnf.is_model(model)),
            Ending::Refuted => assert_eq!(count_models(&cnf), 0),
            Ending::Unfinished => panic!("it has no limit"),
        }
        refuted += u64::from(matches!(subtrees[0].ending, Ending::Refuted));
    }
    assert!((500..2500).contains(&refuted), "{refuted}");
}

/// With every clause on the last two of 18 variables, no node is lost or doubled: the tree is complete.
#[test]
fn the_lane_tree_visits_each_node_once_and_keeps_its_limits() {
    let cnf = cnf(&vec![vec![17, 18], vec![17, -18], vec![-17, 18], vec![-17, -18]]);
    for level in Level::available() {
        let search = |limits| LaneTree::new(level, 0).search(&cnf, limits, &Control::default()).unwrap();
        let whole = search(Limits { guesses: 17, ..UNLIMITED });
        assert!(matches!(whole.ending, Ending::Refuted) && whole.nodes == (1 << 18) - 2);
        assert!(matches!(search(Limits { guesses: 16, ..UNLIMITED }).ending, Ending::Unfinished));
        let brief = search(Limits { work: whole.work / 3, ..UNLIMITED });
        assert!(matches!(brief.ending, Ending::Unfinished) && brief.work < whole.work * 2 / 5);
    }
}

/// Whole trees in pieces: (a model was found, a branch was cut), and the nodes in lanes.
fn search_in_pieces(trees: &Derandomized, cnf: &Cnf, order: u64, rules: Guessing) -> ((bool, bool), u64) {
    let (mut cubes, mut cut, mut lane_nodes) = (vec![Cube::default()], false, 0);
    while let Some(cube) = cubes.pop() {
        let request =
            Request { cube: Cube::from_numbers(cube.to_numbers()), work: 300_000, spare: 1, models: 1, prove: false };
        let outcome = trees.run(&request, &[order], rules, &Control::default()).unwrap();
        (cut, lane_nodes) = (cut | outcome.cut, lane_nodes + outcome.lane_nodes);
        if let Some(model) = outcome.models.first() {
            assert!(cnf.is_model(model));
            return ((true, false), lane_nodes);
        }
        cubes.extend(outcome.rest.into_iter().rev());
    }
    ((false, cut), lane_nodes)
}

#[test]
fn trees_finished_in_lanes_agree_with_the_scalar_ones() {
    let (mut random, mut in_lanes, mut endings) = (Random::new(5, 0), 0, std::collections::BTreeSet::new());
    for order in 0..3000 {
        let (variables, count, lengths) =
            [(56, 245, &[3][..]), (28, 280, &[4]), (24, 290, &[2, 4, 4, 4, 5, 5, 5, 5, 5, 5, 6, 6, 9])]
                [order as usize % 3];
        let problem = problem(&random_clauses(&mut random, variables, count, lengths));
        let space = SampleSpace::new(problem.cnf.variables, 3, 8, &Control::default()).unwrap();
        let trees = Derandomized::new(problem.clone(), space, fastest(), &Control::default()).unwrap();
        let guesses = [variables, 9 + random.below(10)][random.below(2)];
        let [(scalar, _), (lanes, lane_nodes)] = [false, true]
            .map(|lanes| search_in_pieces(&trees, &problem.cnf, order, Guessing { guesses, descend: false, lanes }));
        assert_eq!(lanes, scalar);
        endings.insert(lanes);
        in_lanes += u64::from(lane_nodes > 0);
    }
    assert!(in_lanes > 1200 && endings.len() == 3, "{in_lanes}");
}
