//! The branching searches, with every random choice enumerated, and the starts that they give the walk.

mod common;

use std::collections::{BTreeMap, BTreeSet};

use common::*;
use pyksat_core::combine::pattern::{Link, Patterns, Shape, split};
use pyksat_core::combine::{Chooser, Descent, Exhaust, Leaves, Search, Tables, Variant};
use pyksat_core::search::tree::Request;
use pyksat_core::simd::Level;
use pyksat_core::walk::Walk;
use pyksat_core::{Cnf, Control, Random};

/// Takes each path in turn, like an odometer.
#[derive(Default)]
struct Paths {
    /// Each choice of the current path, and how many options it had.
    choices: Vec<(usize, usize)>,
    depth: usize,
    probability: f64,
    least_choice: f64,
    branches: BTreeSet<&'static str>,
}

impl Chooser for Paths {
    fn choose(&mut self, probabilities: &[f64]) -> usize {
        if self.depth == self.choices.len() {
            self.choices.push((0, probabilities.len()));
        }
        let choice = self.choices[self.depth].0;
        self.depth += 1;
        self.probability *= probabilities[choice];
        self.least_choice = self.least_choice.min(probabilities[choice]);
        choice
    }

    fn note(&mut self, branch: &'static str) {
        self.branches.insert(branch);
    }
}

impl Paths {
    fn advance(&mut self) -> bool {
        while self.choices.pop_if(|(choice, options)| *choice + 1 == *options).is_some() {}
        self.choices.last_mut().map(|(choice, _)| *choice += 1).is_some()
    }
}

fn pair(same: u32, opposite: u32) -> Shape {
    Shape::of(&[Link { same, opposite }])
}

/// Rolf's table.
fn string_costs() -> BTreeMap<Shape, f64> {
    let link = |name: &str| Link { same: name.matches('p').count() as u32, opposite: name.matches('n').count() as u32 };
    let row = |line: &str| {
        let cells: Vec<_> = line.split('\t').collect();
        let links: Vec<_> = cells[0].split(['(', ',', ')']).filter(|name| !name.is_empty()).map(link).collect();
        let (top, bottom) = cells[3].split_once('/').unwrap();
        (Shape::of(&links), top.parse::<f64>().unwrap() / bottom.parse::<f64>().unwrap())
    };
    include_str!("../../../tests/data/rolf-strings.tsv").lines().skip(1).map(row).collect()
}

/// Baumer and Schuler's table, with 1/8 for `++*`.
fn pair_costs(single: f64) -> BTreeMap<Shape, f64> {
    let pairs = [(1, 0, 12), (0, 1, 18), (2, 0, 8), (0, 2, 12), (1, 1, 12), (0, 3, 6), (2, 1, 6), (1, 2, 6)];
    let pairs = pairs.map(|(same, opposite, cost)| (pair(same, opposite), 1.0 / f64::from(cost)));
    pairs.into_iter().chain([(Shape::default(), single)]).collect()
}

fn assert_disjoint_patterns(cnf: &Cnf, sequence: &[u32]) {
    for (at, &id) in sequence.iter().enumerate() {
        let clause = &cnf.clauses[id as usize];
        assert_eq!(clause.len(), 3);
        for &far in sequence.iter().skip(at + 2) {
            assert!(cnf.clauses[far as usize].iter().all(|a| clause.iter().all(|b| a.variable() != b.variable())));
        }
    }
}

/// Only a large formula spends the usual budget. So a third of these get none, or one that ends midway.
fn sometimes_clean_less(descent: &mut Descent, seed: u64) {
    if seed.is_multiple_of(3) {
        descent.cleaning_budget = seed % 2 * 20;
    }
}

/// Returns the branches and the shapes that were met.
fn enumerate(
    search: Search,
    costs: &BTreeMap<Shape, f64>,
    most_options: f64,
    formulas: u64,
) -> (BTreeSet<&'static str>, BTreeSet<Shape>) {
    let (mut paths, mut shapes, control) =
        (Paths { least_choice: 1.0, ..Paths::default() }, BTreeSet::new(), Control::default());
    let mut satisfiable = 0;
    for seed in 0..formulas {
        let mut random = Random::new(seed, 0);
        let variables = 4 + random.below(12);
        let (triples, pairs) = (variables + random.below(5 * variables), random.below(3) * random.below(variables) / 2);
        let mut clauses = random_clauses(&mut random, variables, triples, &[3]);
        clauses.extend(random_clauses(&mut random, variables, pairs, &[2]));
        let cnf = cnf(&clauses);
        let tables = Tables::new(&cnf, &Control::default()).unwrap();
        let mut descent = Descent::new(&cnf, &tables, &control).unwrap();
        sometimes_clean_less(&mut descent, seed);
        let (mut total, mut found) = (0.0, false);
        loop {
            (paths.depth, paths.probability) = (0, 1.0);
            if let Some(model) = search.descend(&mut descent, &mut paths).unwrap() {
                assert!(cnf.is_model(&model), "{clauses:?}");
                found = true;
            }
            assert!(paths.depth <= cnf.variables);
            assert!((descent.log2_probability - paths.probability.log2()).abs() < 1e-9);
            assert_disjoint_patterns(&cnf, &descent.sequence);
            let met: Vec<_> = split(&cnf, &descent.sequence).map(|(shape, _)| shape).collect();
            let promised: f64 = met.iter().map(|shape| costs[shape]).product();
            assert!(paths.probability >= promised * (1.0 - 1e-9), "{clauses:?} {:?}", descent.sequence);
            shapes.extend(met);
            total += paths.probability;
            if !paths.advance() {
                break;
            }
        }
        assert!((total - 1.0).abs() < 1e-9);
        assert_eq!(found, count_models(&cnf) > 0, "{clauses:?}");
        satisfiable += u64::from(found);
    }
    assert!(formulas / 4 < satisfiable && satisfiable < formulas * 9 / 10);
    assert!(paths.least_choice >= 1.0 / most_options);
    (paths.branches, shapes)
}

#[test]
fn hssw_is_sound_and_complete() {
    enumerate(Search::Hssw, &[(Shape::default(), 1.0 / 7.0)].into(), 7.0, 3000);
}

#[test]
fn baumer_schuler_clauses_is_sound_and_complete() {
    enumerate(Search::BaumerSchuler(Variant::Clauses), &[(Shape::default(), 1.0 / 6.0)].into(), 3.0, 5000);
}

#[test]
fn baumer_schuler_pairs_meets_all_eight_overlaps() {
    let (branches, shapes) =
        enumerate(Search::BaumerSchuler(Variant::Pairs), &pair_costs(18f64.powf(-0.5)), 3.0, 20_000);
    assert_eq!((branches, shapes.len()), (["no guess", "chain ends in C"].into(), 9));
}

#[test]
fn baumer_schuler_refined_takes_every_branch() {
    let costs = pair_costs(54f64.powf(-1.0 / 3.0));
    let (branches, _) = enumerate(Search::BaumerSchuler(Variant::Refined), &costs, 3.0, 20_000);
    assert_eq!(branches, ["no guess", "chain ends in C", "admissible", "no third clause", "third clause"].into());
}

#[test]
fn rolf_takes_every_branch() {
    let (branches, _) = enumerate(Search::Rolf, &string_costs(), 5.0, 45_000);
    let lines: [(&str, &[u32]); 3] = [
        ("Next2", &[4, 5, 6, 7, 9, 16]),
        ("Next3", &[7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 19, 26, 27]),
        ("Next5", &[2, 5, 6, 11, 12, 14, 15, 23]),
    ];
    let numbered = lines.iter().flat_map(|(name, lines)| lines.iter().map(move |line| format!("{name} {line}")));
    let expected: BTreeSet<_> =
        numbered.chain(["Clean", "CheckStop", "D is fixed", "D is satisfied"].map(String::from)).collect();
    assert_eq!(branches.into_iter().map(String::from).collect::<BTreeSet<_>>(), expected);
}

/// In pieces of a few leaves, against one pass of plain descents from the root.
#[test]
fn exhaustion_visits_each_leaf_once() {
    let (mut random, control, mut splits) = (Random::new(7, 0), Control::default(), 0);
    let variants = [Variant::Clauses, Variant::Pairs, Variant::Refined].map(Search::BaumerSchuler);
    for search in [Search::Hssw, Search::Rolf].into_iter().chain(variants).cycle().take(100) {
        let problem = problem(&random_clauses(&mut random, 50, 290, &[3]));
        let tables = Tables::new(&problem.cnf, &Control::default()).unwrap();
        let (mut descent, mut paths) = (Descent::new(&problem.cnf, &tables, &control).unwrap(), Paths::default());
        let mut leaves = 1;
        while search.descend(&mut descent, &mut paths).unwrap().is_none() && paths.advance() {
            (paths.depth, leaves) = (0, leaves + 1);
        }
        let exhaust = Exhaust::new(problem.clone(), search, &Control::default()).unwrap();
        let (mut waiting, mut visited, mut explored) = (vec![Leaves::default()], 0, 0.0);
        while let Some(cube) = waiting.pop() {
            let request = Request { cube, work: 0, spare: random.below(3), models: 1, prove: false };
            let outcome = exhaust.run(&request, &control).unwrap().0;
            (visited, explored, splits) =
                (visited + outcome.nodes, explored + outcome.explored, splits + outcome.rest.len());
            waiting.extend(outcome.rest.into_iter().rev());
        }
        assert!(visited == leaves && (explored - 1.0).abs() < 1e-9, "{search:?} {visited} {leaves}");
    }
    assert!(splits > 500, "{splits}");
}

/// Long strings need more variables than enumeration can take, so these paths are sampled.
#[test]
fn rolf_keeps_its_costs_on_long_strings() {
    let (costs, control, mut shapes) = (string_costs(), Control::default(), BTreeSet::new());
    for seed in 0..9000 {
        let mut random = Random::new(seed, 1);
        let variables = 30 + random.below(50);
        let count = variables * (2 + random.below(3));
        let mut clauses = random_clauses(&mut random, variables, count, &[3]);
        // Clauses that share two opposite literals with another, and some that share one alike.
        for at in 0..random.below(count) {
            let (old, new) = (clauses[at].clone(), 1 + random.below(variables) as i32);
            if old.iter().all(|lit| lit.abs() != new) {
                clauses.push(vec![-old[0], -old[1], new * [1, -1][random.below(2)]]);
            }
        }
        let pairs = random.below(variables / 2);
        clauses.extend(random_clauses(&mut random, variables, pairs, &[2]));
        let cnf = cnf(&clauses);
        let tables = Tables::new(&cnf, &Control::default()).unwrap();
        let mut descent = Descent::new(&cnf, &tables, &control).unwrap();
        sometimes_clean_less(&mut descent, seed);
        for _ in 0..20 {
            assert!(Search::Rolf.descend(&mut descent, &mut random).unwrap().is_none_or(|model| cnf.is_model(&model)));
            assert_disjoint_patterns(&cnf, &descent.sequence);
            let met: Vec<_> = split(&cnf, &descent.sequence).map(|(shape, _)| shape).collect();
            assert!(descent.log2_probability >= met.iter().map(|shape| costs[shape].log2()).sum::<f64>() - 1e-9);
            shapes.extend(met);
        }
    }
    assert!(shapes.len() >= 45, "{}", shapes.len());
}

fn all_shapes() -> BTreeSet<Shape> {
    string_costs().into_keys().chain(pair_costs(1.0).into_keys()).collect()
}

/// The mean excess over each whole distance, of a distribution of distances.
fn excesses(chances: &[f64]) -> impl Iterator<Item = f64> {
    (0..chances.len()).map(|floor| chances[floor..].iter().zip(0..).map(|(chance, by)| chance * f64::from(by)).sum())
}

/// The second check is the premise of the finite bound: under the weights 2^-d, a start's distance
/// from any model is below a binomial one of mean 0.42 a variable, in the increasing convex order.
#[test]
fn distributions_solve_their_systems() {
    for shape in all_shapes() {
        let ((shares, lambda), models) = (shape.distribution(), shape.models());
        assert!((shares.iter().sum::<f64>() - 1.0).abs() < 1e-9);
        assert!(shares.iter().zip(&models).all(|(&share, &model)| share >= 0.0 && (model || share == 0.0)));
        let variables = models.len().ilog2() as usize;
        let mut binomial = vec![0.0; variables + 1];
        for distance in (0..models.len()).map(|a| a.count_ones() as i32) {
            binomial[distance as usize] += 0.415f64.powi(distance) * 0.585f64.powi(variables as i32 - distance);
        }
        for z in (0..models.len()).filter(|&z| models[z]) {
            let mut weighted = vec![0.0; variables + 1];
            for (a, share) in shares.iter().enumerate() {
                weighted[(a ^ z).count_ones() as usize] += share / f64::from(1 << (a ^ z).count_ones()) / lambda;
            }
            assert!((weighted.iter().sum::<f64>() - 1.0).abs() < 1e-9);
            assert!(excesses(&weighted).zip(excesses(&binomial)).all(|(own, bound)| own <= bound));
        }
    }
}

/// A walk of no steps succeeds when its start is the model, and unit clauses make any one
/// assignment the model. The clauses' variables, signs and literal order are scrambled.
#[test]
fn sampled_starts_match_their_distributions() {
    let (mut random, control) = (Random::new(9, 0), Control::default());
    for shape in all_shapes() {
        let shares = shape.distribution().0;
        let variables = shares.len().ilog2() as usize;
        let names = random_clauses(&mut random, variables, 1, &[variables]).remove(0);
        let (mut clauses, mut used) = (vec![names[..3].to_vec()], 3);
        for Link { same, opposite } in shape.links() {
            let first = used - (same + opposite) as usize;
            let literal =
                |at: usize| if (used - opposite as usize..used).contains(&at) { -names[at] } else { names[at] };
            clauses.push((first..first + 3).map(literal).collect());
            used = first + 3;
        }
        clauses.iter_mut().for_each(|clause| clause.rotate_left(random.below(3)));
        let bias = Patterns::new(&cnf(&clauses)).bias(&(0..clauses.len() as u32).collect::<Vec<_>>());
        for round in 0..24 {
            let target = if shares.len() <= 16 { round % shares.len() } else { random.below(shares.len()) };
            let units =
                (0..variables).map(|at| vec![if target >> at & 1 == 1 { names[at] } else { -names[at] }]).collect();
            let levels = Level::available();
            let walk = Walk::new(&cnf(&units), 0, levels[round % levels.len()], &control).unwrap();
            let tally = walk.walker(&control).unwrap().walk(1 << 18, &bias, &mut random).unwrap();
            assert_rate(tally.successes, 1 << 18, shares[target]);
        }
    }
}
