//! The swarm's private counts and chances, against plain counts and the stated rule.

use super::count::{FULL, NARROW};
use super::effect::{ANY, View};
use super::lanes::{has, those};
use super::*;
use crate::Lit;

fn random_problem(seed: u64, variables: usize, count: usize, lengths: &[usize]) -> Arc<Problem> {
    let mut random = Random::new(seed, 0);
    let clause = |_| {
        let mut pool: Vec<i32> = (1..=variables as i32).collect();
        let length = lengths[random.below(lengths.len())];
        (0..length).map(|_| pool.swap_remove(random.below(pool.len())) * [1, -1][random.below(2)]).collect::<Vec<_>>()
    };
    problem((0..count).map(clause).collect())
}

fn problem(clauses: Vec<Vec<i32>>) -> Arc<Problem> {
    Arc::new(Problem::tidy(&Cnf::from_dimacs(clauses).unwrap(), &[], &Control::default()).unwrap())
}

fn layout(cnf: &Cnf, weight: impl Fn(usize) -> usize) -> Layout {
    let control = Control::default();
    Layout::new(cnf, &layout::occurrences(cnf, &control).unwrap(), weight, &control).unwrap()
}

/// Random assignments, with a quarter of the variables blank if `melted`.
fn random_state(cnf: &Cnf, seed: u64, melted: bool) -> State {
    let mut random = Random::new(seed, 1);
    let mut state = State::new(cnf, &Default::default(), 0.2, &mut random);
    if melted {
        state.blanks.fill_with(|| std::array::from_fn(|_| random.word() & random.word()));
    }
    state
}

fn has_value(state: &State, lane: usize, lit: Lit) -> bool {
    has(&state.values[lit.variable()], lane) == lit.is_positive()
}

fn is_true(state: &State, lane: usize, lit: Lit) -> bool {
    has_value(state, lane, lit) || has(&state.blanks[lit.variable()], lane)
}

/// Break and make in one lane, by flipping and looking at each clause.
fn plain_effect(cnf: &Cnf, weight: impl Fn(usize) -> usize, state: &State, lane: usize, variable: usize) -> [u32; 2] {
    let mut effect = [0, 0];
    for (id, clause) in cnf.clauses.iter().enumerate() {
        let [before, after] = [false, true].map(|flipped| {
            let own = |lit: Lit| lit.variable() == variable;
            clause
                .iter()
                .any(|&lit| if own(lit) { has_value(state, lane, lit) != flipped } else { is_true(state, lane, lit) })
        });
        effect[usize::from(after)] += (weight(id) * usize::from(before != after)) as u32;
    }
    effect
}

/// Gives the number of counts that overflow the narrow planes.
fn check_counts<W: Quad, const OTHERS: usize>(
    (view, falses): (View<W>, W),
    variable: usize,
    plain: &[[u32; 2]],
) -> usize {
    let (full, narrow) = (view.effect::<FULL, ANY>(variable, falses), view.effect::<NARROW, OTHERS>(variable, falses));
    for (at, (full, narrow)) in [(full.breaks, narrow.breaks), (full.makes, narrow.makes)].iter().enumerate() {
        let expected: [u32; LANES] = std::array::from_fn(|lane| plain[lane][at]);
        assert_eq!(full.numbers(), expected);
        assert_eq!(narrow.numbers(), expected.map(|count| count % 8));
        assert_eq!(narrow.overflow.elements()[..4], those(|lane| expected[lane] >= 8));
    }
    plain.as_flattened().iter().filter(|&&count| count >= 8).count()
}

/// The shapes of each kernel, and the slots of a clause in its layout. The last has a variable in thousands of clauses.
const SHAPES: [(usize, usize, &[usize], Option<usize>); 10] = [
    (30, 130, &[3], Some(2)),
    (12, 150, &[4, 4, 4, 4, 4, 4, 4, 3], Some(3)),
    (10, 220, &[5], Some(4)),
    (9, 300, &[6], Some(5)),
    (9, 500, &[7], Some(6)),
    (10, 400, &[9], Some(8)),
    (40, 30, &[2], Some(1)),
    (14, 90, &[1, 2, 3, 4, 5, 6, 12], None),
    (60, 40, &[2, 2, 5], None),
    (4, 3000, &[1, 2, 4], None),
];

#[test]
fn breaks_and_makes_equal_plain_counts_in_every_lane() {
    let mut overflows = 0;
    for (seed, (variables, count, lengths, even)) in (0..).zip(SHAPES.repeat(2)) {
        let cnf = &random_problem(seed, variables, count, lengths).cnf;
        let weight = |id: usize| if seed < 10 || !id.is_multiple_of(5) { 1 } else { 1 + id % 8 };
        let (layout, state) = (layout(cnf, weight), random_state(cnf, seed, seed >= 10));
        assert_eq!(layout.even, even);
        for variable in 0..cnf.variables {
            let plain: Vec<_> = (0..LANES).map(|lane| plain_effect(cnf, weight, &state, lane, variable)).collect();
            for level in Level::available() {
                with_word!(level, quad, |zero| {
                    let mut assignments = Assignments::new(zero, &state);
                    let view = assignments.view(&layout, variable);
                    overflows += match even {
                        Some(2) => check_counts::<_, 2>(view, variable, &plain),
                        Some(3) => check_counts::<_, 3>(view, variable, &plain),
                        Some(4) => check_counts::<_, 4>(view, variable, &plain),
                        Some(5) => check_counts::<_, 5>(view, variable, &plain),
                        Some(6) => check_counts::<_, 6>(view, variable, &plain),
                        _ => check_counts::<_, ANY>(view, variable, &plain),
                    };
                });
            }
        }
    }
    assert!(overflows > 1000);
}

#[test]
fn a_census_equals_a_plain_count() {
    for (seed, (variables, count, lengths, _)) in (0..).zip(SHAPES) {
        let cnf = &random_problem(seed, variables, count + seed as usize % 2, lengths).cnf;
        let state = random_state(cnf, seed, seed % 3 == 0);
        let is_false = |clause: &[Lit], lane| !clause.iter().any(|&lit| is_true(&state, lane, lit));
        let by_lane = (0..LANES).map(|lane| cnf.clauses.iter().filter(|clause| is_false(clause, lane)).count() as u32);
        let by_clause =
            cnf.clauses.iter().map(|clause| (0..LANES).filter(|&lane| is_false(clause, lane)).count() as u16);
        let expected = (by_lane.collect(), by_clause.collect());
        for level in Level::available() {
            let census = with_word!(level, quad, |zero| Assignments::new(zero, &state).census(cnf));
            assert_eq!((census.false_clauses, census.false_lanes), expected);
        }
    }
}

/// Variable 1 is false in every lane, and its flip has this effect. Gives its flips and blanks in `SWEEPS` first sweeps.
fn first_visits(level: Level, [breaks, makes]: [usize; 2], eta: f64, phase: Phase) -> [u64; 2] {
    let clauses = [vec![vec![-1, 2]; breaks], vec![vec![1, 2]; makes], vec![vec![1, -2]]].concat();
    let (cnf, mut random) = (&problem(clauses).cnf, Random::new(breaks as u64, makes as u64));
    let (layout, mut sums) = (layout(cnf, |_| 1), [0, 0]);
    for _ in 0..SWEEPS {
        let mut state = State { values: vec![Lanes::default(); 2], ..random_state(cnf, 0, false) };
        with_word!(level, quad, |zero| {
            let mut assignments = Assignments::new(zero, &state);
            assignments.sweep(&layout, &Allowances::new(zero, eta, &mut random), phase, &mut random);
            assignments.store(&mut state);
        });
        for (sum, lanes) in sums.iter_mut().zip([state.values[0], state.blanks[0]]) {
            *sum += lanes.iter().map(|lanes| u64::from(lanes.count_ones())).sum::<u64>();
        }
    }
    sums
}

const SWEEPS: u64 = 24;

#[test]
fn flip_chances_follow_the_rule() {
    let counts = [0usize, 1, 2, 3, 4, 7, 8, 9, 14, 15, 16, 300, 302];
    for level in Level::available() {
        for (eta, phase) in [(0.135f64, Phase::Descend), (0.4, Phase::Settle), (0.25, Phase::Melt)] {
            for effect @ [breaks, makes] in counts.into_iter().flat_map(|breaks| counts.map(|makes| [breaks, makes])) {
                let flip = match (makes, breaks.saturating_sub(makes)) {
                    (0, rise) => f64::from(rise == 0 && phase == Phase::Descend),
                    (_, 0) => 1.0,
                    (_, rise @ 1..=7) => eta * (2.0 * eta).powi(rise as i32 - 1),
                    _ => 0.0,
                };
                let blank = if effect == [0, 0] && phase == Phase::Melt { 0.75 } else { 0.0 };
                for (seen, chance) in first_visits(level, effect, eta, phase).into_iter().zip([flip, blank]) {
                    let expected = (SWEEPS * LANES as u64) as f64 * chance;
                    // Five standard deviations, and the Poisson tail of a rare flip.
                    let tail = if chance % 1.0 > 0.0 { 2.0 } else { 0.0 };
                    let tolerance = 5.0 * (expected * (1.0 - chance)).sqrt() + tail;
                    assert!(
                        (seen as f64 - expected).abs() <= tolerance,
                        "{effect:?}, {phase:?}: {seen}, not {expected}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_blank_never_passes_for_a_model() {
    let cnf = &problem(vec![vec![1, 2], vec![1, -2], vec![-1, 2], vec![-1, -2]]).cnf;
    let state = State { blanks: vec![[!0; 4]; 2], ..random_state(cnf, 0, false) };
    let (layout, random) = (layout(cnf, |_| 1), &mut Random::new(1, 1));
    with_word!(Level::Portable, quad, |zero| {
        let (mut assignments, allowances) = (Assignments::new(zero, &state), Allowances::new(zero, 0.2, random));
        for phase in [Phase::Melt, Phase::Settle, Phase::Settle] {
            assert_eq!(assignments.sweep(&layout, &allowances, phase, random).solved, Lanes::default());
        }
    });
}

#[test]
fn resampling_copies_whole_better_lanes() {
    let cnf = &random_problem(1, 90, 400, &[3]).cnf;
    let census = |state: &State| with_word!(Level::Portable, quad, |zero| Assignments::new(zero, state).census(cnf));
    for seed in 0..8 {
        let mut random = Random::new(seed, 0);
        let mut state = State::new(cnf, &Default::default(), 0.2, &mut random);
        state.false_clauses = census(&state).false_clauses;
        let before = state.clone();
        resample::resample(&mut state, &mut random);
        assert_eq!(state.false_clauses, census(&state).false_clauses);
        assert!(state.false_clauses.iter().zip(&before.false_clauses).all(|(now, before)| now <= before));
        let copies = (0..LANES).filter(|&lane| state.false_clauses[lane] < before.false_clauses[lane]);
        assert!(copies.inspect(|&lane| assert!(state.debts[lane] > 0)).count() > 20);
    }
}

const DEFAULTS: Settings = Settings { eta: None, resample: true, weights: true, minimizes: false };

#[test]
fn every_level_makes_the_same_run() {
    let control = Control::default();
    // Neither has a model. The lanes stay far from one in the first, and come near in the second.
    for (clauses, is_near) in [(1100, false), (440, true)] {
        let problem = random_problem(2, 60, clauses, &[3, 3, 4]);
        let run = |level| {
            let swarm = Swarm::new(problem.clone(), DEFAULTS, level, &control).unwrap();
            let first = swarm.run(None, Limits::of_work(1 << 24), &mut Random::new(3, 1), &control).unwrap();
            let second =
                swarm.run(Some(first.state), Limits::of_work(1 << 21), &mut Random::new(3, 2), &control).unwrap();
            (second.state, second.flips, second.work)
        };
        let portable @ (state, ..) = &run(Level::Portable);
        assert!(state.blames.iter().any(|&blame| weights::weight(blame) > 1) && state.eta != thermostat::FIRST_ETA);
        assert!(if is_near { state.cycles } else { state.debts.iter().any(|&debt| debt > 0) });
        assert!(Level::available().into_iter().all(|level| run(level) == *portable));
    }
}

#[test]
fn each_reported_lane_is_a_model() {
    let (problem, control) = (random_problem(4, 50, 180, &[3]), Control::default());
    let swarm = Swarm::new(problem.clone(), DEFAULTS, Level::Portable, &control).unwrap();
    let mut state = None;
    for stream in 0..50 {
        let flight = swarm.run(state, Limits::of_work(1 << 30), &mut Random::new(5, stream), &control).unwrap();
        assert!(!flight.models.is_empty() && flight.models.iter().all(|model| problem.cnf.is_model(model)));
        state = Some(flight.state);
    }
}
