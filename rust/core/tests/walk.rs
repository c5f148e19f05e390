//! The bit-sliced walk against exact probabilities, at every SIMD level of this CPU.

mod common;

use common::*;
use pyksat_core::search::batch::{Span, Tally};
use pyksat_core::simd::Level;
use pyksat_core::walk::{LANES, Walk};
use pyksat_core::{Control, Random};

fn run(clauses: &Clauses, steps: u64, level: Level, span: &Span) -> Tally {
    let control = Control::default();
    Walk::new(&cnf(clauses), steps, level, &control).unwrap().run(span, &Default::default(), &control).unwrap()
}

/// The chance that `count` blocks are all solved within `steps` flips. In a block, the one false
/// clause has every variable, so the walk is that on a cube.
fn blocks_success(count: usize, width: usize, steps: usize) -> f64 {
    let mut at_distance = vec![0.0; width + 2];
    (0..1u32 << width).for_each(|start| at_distance[start.count_ones() as usize] += 0.5f64.powi(width as i32));
    let mut hitting = Vec::new();
    for _ in 0..=steps {
        hitting.push(at_distance[0]);
        let mut next = vec![0.0; width + 2];
        for distance in 1..=width {
            let closer = distance as f64 / width as f64;
            next[distance - 1] += at_distance[distance] * closer;
            next[distance + 1] += at_distance[distance] * (1.0 - closer);
        }
        at_distance = next;
    }
    let mut total = hitting.clone();
    for _ in 1..count {
        total = (0..=steps).map(|sum| (0..=sum).map(|part| total[part] * hitting[sum - part]).sum()).collect();
    }
    total.iter().sum()
}

#[test]
fn ten_triples_succeed_at_the_exact_rates() {
    for level in Level::available() {
        for (steps, exact) in [(90, 0.780862), (40, 0.080700), (39, 0.072426)] {
            assert!((blocks_success(10, 3, steps) - exact).abs() < 1e-6);
            assert_rate(run(&blocks(10, 3), steps as u64, level, &counting(1, 1 << 21)).successes, 1 << 21, exact);
        }
    }
}

#[test]
fn other_widths_and_step_counts_succeed_at_the_exact_rates() {
    for (count, width, steps) in
        [(6, 2, 12), (3, 4, 36), (2, 5, 30), (2, 6, 60), (1, 7, 100), (2, 3, 0), (2, 3, 15), (2, 3, 16), (1, 10, 700)]
    {
        let tally = run(&blocks(count as i32, width as i32), steps as u64, Level::Portable, &counting(2, 100_000));
        assert_rate(tally.successes, 100_000, blocks_success(count, width, steps));
    }
}

/// So many variables choose the loop that fetches ahead. The blocks lie far apart in its table.
#[test]
fn a_large_table_of_values_keeps_the_exact_rate() {
    let spread: Clauses = blocks(10, 3).iter().map(|clause| clause.iter().map(|lit| lit * 10_000).collect()).collect();
    for level in Level::available() {
        assert_rate(run(&spread, 40, level, &counting(1, 1 << 15)).successes, 1 << 15, blocks_success(10, 3, 40));
    }
}

/// With one clause and units that forbid all its literals but one, one flip succeeds from the
/// all-false start only if it takes that literal.
#[test]
fn each_literal_of_a_clause_is_as_likely() {
    for level in Level::available() {
        for length in 2..=8 {
            for negated in 0..=length {
                let clause: Vec<i32> = (1..=length).map(|at| if at <= negated { -at } else { at }).collect();
                for &wanted in &clause {
                    let mut clauses = vec![clause.clone()];
                    clauses.extend(clause.iter().filter(|&&lit| lit != wanted).map(|&lit| vec![-lit]));
                    // The model itself, each start that one unit clause mends, and the all-false start.
                    let exact = (f64::from(length) + 1.0 / f64::from(length)) / f64::from(1 << length);
                    assert_rate(run(&clauses, 1, level, &counting(3, 1 << 19)).successes, 1 << 19, exact);
                }
            }
        }
    }
}

/// Independent lanes give a batch's count the binomial variance. Shared choices would raise it.
#[test]
fn lanes_are_independent() {
    const BATCHES: u64 = 8000;
    for (width, steps) in [(3, 24), (4, 50), (5, 120)] {
        let control = Control::default();
        let walk = Walk::new(&cnf(&blocks(4, width)), steps, *Level::available().last().unwrap(), &control).unwrap();
        let exact = blocks_success(4, width as usize, steps as usize);
        let deviation = |batch| {
            let tally = walk
                .run(&Span { batches: batch..batch + 1, ..counting(4, u64::MAX) }, &Default::default(), &control)
                .unwrap();
            (tally.successes as f64 - LANES as f64 * exact).powi(2) / (LANES as f64 * exact * (1.0 - exact))
        };
        let variance = (0..BATCHES).map(deviation).sum::<f64>() / BATCHES as f64;
        assert!((variance - 1.0).abs() < 4.5 * (2.0 / BATCHES as f64).sqrt(), "{variance}");
    }
}

#[test]
fn levels_agree_and_models_are_right() {
    let mut random = Random::new(5, 0);
    let mut solved = 0;
    for seed in 0..300 {
        let (count, tries) = (20 + random.below(100), 1 + random.below(1500) as u64);
        let clauses = random_clauses(&mut random, 20, count, &[2, 3, 3, 3, 3, 4, 6, 12]);
        let tallies: Vec<_> =
            Level::available().into_iter().map(|level| run(&clauses, 60, level, &counting(seed, tries))).collect();
        assert!(tallies.iter().all(|tally| format!("{tally:?}") == format!("{:?}", tallies[0])));
        assert!(tallies[0].tries == tries && tallies[0].flips <= 60 * tries);
        if let Some(model) = &tallies[0].model {
            assert!(cnf(&clauses).is_model(model));
            solved += 1;
        }
    }
    assert!(solved > 100);
}
