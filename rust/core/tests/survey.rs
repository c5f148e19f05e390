//! The surveys against a plain reference and exact values, and decimation on a formula near the threshold.

mod common;

use common::*;
use pyksat_core::search::InTurn;
use pyksat_core::simd::Level;
use pyksat_core::survey::{Attempt, Surveys};
use pyksat_core::{Control, Lit, Random};

/// For each variable, the chances that it is forced true and forced false.
type Biases = Vec<[f64; 2]>;

fn biases(clauses: &Clauses, level: Level, parts: usize, sweeps: usize, pins: &[i32]) -> Biases {
    let (cnf, control, crew) = (cnf(clauses), Control::default(), InTurn(parts));
    let mut surveys = Surveys::new(&cnf, level, &mut Random::new(1, 0), &crew, &control).unwrap();
    surveys.pin(&pins.iter().map(|&lit| Lit::from_dimacs(lit)).collect::<Vec<_>>());
    (0..sweeps).for_each(|_| surveys.sweep(&crew, &control).unwrap());
    (0..cnf.variables).map(|at| surveys.bias(at)).map(|bias| [bias.positive, bias.negative].map(f64::from)).collect()
}

/// The paper's equations, with every product taken afresh. `None` if they do not converge.
fn plain_biases(clauses: &Clauses, variables: usize) -> Option<Biases> {
    let mut etas: Vec<Vec<f64>> =
        clauses.iter().map(|clause| vec![0.5f64.powi(clause.len() as i32 - 1); clause.len()]).collect();
    let mut places = std::collections::HashMap::<i32, Vec<(usize, usize)>>::new();
    for (id, clause) in clauses.iter().enumerate() {
        clause.iter().enumerate().for_each(|(at, &lit)| places.entry(lit).or_default().push((id, at)));
    }
    let unwarned = |etas: &[Vec<f64>], lit: i32, without: usize| -> f64 {
        places
            .get(&lit)
            .into_iter()
            .flatten()
            .filter(|place| place.0 != without)
            .map(|&(id, at)| 1.0 - etas[id][at])
            .product()
    };
    for _ in 0..150 {
        let mut change = 0.0f64;
        for (id, clause) in clauses.iter().enumerate() {
            let forced_false = |&lit: &i32| {
                let (same, other) = (unwarned(&etas, lit, id), unwarned(&etas, -lit, id));
                (1.0 - other) * same / ((1.0 - other) * same + (1.0 - same) * other + same * other)
            };
            let forced: Vec<f64> = clause.iter().map(forced_false).collect();
            for (at, stored) in etas[id].iter_mut().enumerate() {
                let eta = (0..clause.len()).filter(|&other| other != at).map(|other| forced[other]).product();
                change = change.max((eta - std::mem::replace(stored, eta)).abs());
            }
        }
        if change < 1e-6 {
            let bias = |variable| {
                let (up, down) = (unwarned(&etas, variable, usize::MAX), unwarned(&etas, -variable, usize::MAX));
                [(1.0 - up) * down, (1.0 - down) * up].map(|weight| weight / (up + down - up * down))
            };
            return Some((1..=variables as i32).map(bias).collect());
        }
    }
    None
}

fn distance(first: &Biases, second: &Biases) -> f64 {
    first.as_flattened().iter().zip(second.as_flattened()).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

#[test]
fn surveys_equal_the_plain_reference_at_every_level() {
    let (mut random, mut informative) = (Random::new(1, 0), 0);
    for round in 0..18 {
        let (count, lengths) = [(1650, &[3][..]), (3800, &[4]), (2750, &[3, 3, 4, 4, 5])][round % 3];
        let clauses = random_clauses(&mut random, 400, count, lengths);
        let Some(expected) = plain_biases(&clauses, 400) else { continue };
        let found: Vec<_> = Level::available().into_iter().map(|level| biases(&clauses, level, 1, 400, &[])).collect();
        assert!(found.iter().all(|other| *other == found[0]));
        assert!(distance(&found[0], &expected) < 2e-3, "{round}: {}", distance(&found[0], &expected));
        informative += usize::from(expected.iter().any(|bias| bias[0] > 0.5));
    }
    assert!(informative >= 8, "{informative}");
}

#[test]
fn parts_and_pins_change_no_survey() {
    let level = *Level::available().last().unwrap();
    let clauses = random_clauses(&mut Random::new(2, 0), 4000, 39_000, &[4]);
    let whole = biases(&clauses, level, 1, 150, &[7, -9]);
    assert!(whole.iter().filter(|bias| bias[0] > 0.5).count() > 1000);
    assert!(distance(&whole, &biases(&clauses, level, 3, 150, &[7, -9])) < 2e-3);
    let reduced = |clause: &Vec<i32>| clause.iter().copied().filter(|lit| ![-7, 9].contains(lit)).collect();
    let rest: Clauses =
        clauses.iter().filter(|clause| !clause.contains(&7) && !clause.contains(&-9)).map(reduced).collect();
    assert!(distance(&whole[9..].to_vec(), &biases(&rest, level, 1, 150, &[])[9..].to_vec()) < 2e-3);
}

/// A tree-shaped formula has one cluster, so a variable is forced exactly if all models agree on it.
#[test]
fn surveys_are_exact_on_trees() {
    let (mut random, mut frozen) = (Random::new(3, 0), 0);
    for _ in 0..300 {
        let (mut clauses, mut variables) = (Clauses::new(), 1);
        while variables < 12 {
            let (old, fresh) = (1 + random.below(variables) as i32, [0, 0, 1, 1, 2, 3][random.below(6)]);
            let members = std::iter::once(old).chain((variables + 1..=variables + fresh).map(|at| at as i32));
            clauses.push(members.map(|variable| variable * [1, -1][random.below(2)]).collect());
            variables += fresh;
        }
        let count_with = |lit: i32| count_models(&cnf(&clauses.iter().cloned().chain([vec![lit]]).collect()));
        if count_models(&cnf(&clauses)) > 0 {
            let forced = |variable: i32| [-variable, variable].map(|lit| f64::from(u8::from(count_with(lit) == 0)));
            let exact: Biases = (1..=variables as i32).map(forced).collect();
            assert!(distance(&biases(&clauses, Level::Portable, 1, 30, &[]), &exact) < 1e-4, "{clauses:?}");
            frozen += exact.iter().filter(|bias| bias[0] + bias[1] > 0.0).count();
        }
    }
    assert!(frozen > 200, "{frozen}");
}

#[test]
fn an_attempt_in_portions_and_parts_solves_a_formula_near_the_threshold() {
    let mut random = Random::new(4, 0);
    let mut literal = || (1 + random.below(20_000) as i32) * [1, -1][random.below(2)];
    let mut clauses: Clauses = (0..83_000).map(|_| (0..3).map(|_| literal()).collect()).collect();
    clauses.extend((0..50).map(|length| (0..5 + length).map(|_| literal()).collect()));
    let (problem, control) = (problem(&clauses), Control::default());
    let mut attempt = Attempt::new(problem.clone(), 0, random, *Level::available().last().unwrap());
    let reports = std::iter::repeat_with(|| attempt.advance(20_000_000, &InTurn(2), &control).unwrap());
    let (portions, report) = reports.enumerate().find(|(_, report)| report.ended).unwrap();
    assert!(problem.cnf.is_model(&report.model.unwrap()));
    assert!(portions > 5 && report.fixed > 4000 && report.fixed + report.residual_variables <= 20_000);
}
