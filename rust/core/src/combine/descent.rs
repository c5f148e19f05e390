//! What the branching searches share: a partial assignment with undo, and the record of a path.
//!
//! "The formula" is the input under the current assignment, with units propagated. So a 3-clause
//! of it has three free variables, and shares none with a clause whose variables are all fixed.

use super::refutation::Refutation;
use crate::search::propagate::{Occurrences, Propagator, UNASSIGNED};
use crate::{Bits, Cnf, Control, Lists, Lit, Random, Result, room_for};

/// The fixed steps of starting a descent, and of a choice or a probe in it.
const OVERHEAD: u64 = 8;
/// [`Descent::cleaning_budget`] is this much for each variable, and this much more. Near a descent's end one
/// probe of a large formula propagates thousands of literals, and their sum would grow faster than the formula.
const CLEANING_A_VARIABLE: u64 = 8;
const LEAST_CLEANING: u64 = 100_000;

/// The source of a descent's choices.
pub trait Chooser {
    /// An index into `probabilities`, which sum to 1.
    fn choose(&mut self, probabilities: &[f64]) -> usize;

    /// Names the branch of the pseudocode that is being taken.
    fn note(&mut self, _branch: &'static str) {}
}

impl Chooser for Random {
    fn choose(&mut self, probabilities: &[f64]) -> usize {
        let (mut left, mut choice) = (self.fraction(), 0);
        for probability in &probabilities[..probabilities.len() - 1] {
            left -= probability;
            choice += usize::from(left >= 0.0);
        }
        choice
    }
}

/// A 3-clause, seen from one of its literals.
#[derive(Clone, Copy, Default)]
pub struct Triple {
    pub id: u32,
    pub from: Lit,
    pub others: [Lit; 2],
}

/// What all descents on one formula share.
pub struct Tables {
    occurrences: Occurrences,
    /// The clause of each of their pairs.
    ids: Lists<u32>,
    /// A maximal set of variable-disjoint 3-clauses.
    pub(super) independent: Vec<u32>,
}

impl Tables {
    /// Indexes a 3-CNF.
    pub fn new(cnf: &Cnf, control: &Control) -> Result<Self> {
        let ids = Lists::gather(2 * cnf.variables, control, || {
            let short = cnf.clauses.iter().zip(0..).filter(|(clause, _)| matches!(clause.len(), 2 | 3));
            short.flat_map(|(clause, id)| clause.iter().map(move |&lit| ((!lit).index(), id)))
        })?;
        Ok(Self { occurrences: Occurrences::new(cnf, control)?, ids, independent: independent_clauses(cnf) })
    }

    /// The clauses with `lit` whose other literals are `wanted`. Propagation has mostly just read those.
    fn triples(&self, lit: Lit, wanted: impl Fn([Lit; 2]) -> bool) -> impl Iterator<Item = Triple> {
        let pairs = self.occurrences.pairs();
        let places = pairs.places((!lit).index()).map(|place| (place, pairs.items()[place]));
        let chosen = places.filter(move |&(_, others)| wanted(others));
        chosen.map(move |(place, others)| Triple { id: self.ids.items()[place], from: lit, others })
    }
}

fn independent_clauses(cnf: &Cnf) -> Vec<u32> {
    let (mut used, mut independent) = (Bits::default(), Vec::new());
    for (clause, id) in cnf.clauses.iter().zip(0..) {
        if clause.len() == 3 && !clause.iter().any(|lit| used.get(lit.variable())) {
            clause.iter().for_each(|lit| used.insert(lit.variable()));
            independent.push(id);
        }
    }
    independent
}

/// What fixing some literals does to the formula.
#[derive(Clone, Copy)]
pub enum Probe {
    Conflict,
    /// It makes no new 2-clause, so it keeps a satisfiable formula satisfiable.
    Harmless,
    /// It makes this clause's `from` false, and leaves its others free.
    Shortens(Triple),
}

/// One thread's place in a branching search.
pub struct Descent<'a> {
    pub(super) cnf: &'a Cnf,
    pub(super) tables: &'a Tables,
    pub(super) control: &'a Control,
    pub(super) propagator: Propagator<&'a Occurrences>,
    /// The clauses of the path's patterns.
    pub sequence: Vec<u32>,
    /// Of the choices made since the root.
    pub log2_probability: f64,
    /// Rolf's search cleans new 2-clauses until that has propagated this many literals on its path.
    pub cleaning_budget: u64,
    pub(super) own_steps: u64,
    /// No variable below this is free.
    cursor: usize,
    /// By clause, the literal that Rolf's Clean took out of it.
    removed: Vec<Option<Lit>>,
    cleaned: Vec<u32>,
    /// By index, the literals of the clauses that Clean has shortened, and perhaps more. `removed` is far larger.
    near_cleaned: Bits,
    /// Memory that Clean uses again and again.
    pub(super) spare_triples: Vec<Triple>,
    /// The choices since the root, and those of them before the next split's own.
    choices: usize,
    split_level: usize,
    pub(super) refutation: Option<Refutation<'a>>,
}

/// How a step of a search ends.
pub enum Arrival {
    /// At an inner node.
    Node,
    /// At a leaf, with its model if it has one.
    Leaf(Option<Bits>),
}

/// A node between two steps, to which a descent can return. The default is the root.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    pub choices: usize,
    trail: usize,
    sequence: usize,
    cleaned: usize,
    splits: usize,
    cursor: usize,
    log2_probability: f64,
}

impl<'a> Descent<'a> {
    /// Starts at the root. `tables` must be those of `cnf`.
    pub fn new(cnf: &'a Cnf, tables: &'a Tables, control: &'a Control) -> Result<Self> {
        room_for(8 * cnf.clauses.len())?;
        Ok(Self {
            cnf,
            tables,
            control,
            propagator: Propagator::new(&tables.occurrences)?,
            sequence: Vec::new(),
            log2_probability: 0.0,
            cleaning_budget: CLEANING_A_VARIABLE * cnf.variables as u64 + LEAST_CLEANING,
            own_steps: 0,
            cursor: 0,
            removed: vec![None; cnf.clauses.len()],
            cleaned: Vec::new(),
            near_cleaned: Bits::default(),
            spare_triples: Vec::new(),
            choices: 0,
            split_level: 0,
            refutation: None,
        })
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            choices: self.choices,
            trail: self.propagator.trail().len(),
            sequence: self.sequence.len(),
            cleaned: self.cleaned.len(),
            splits: self.refutation.as_ref().map_or(0, Refutation::depth),
            cursor: self.cursor,
            log2_probability: self.log2_probability,
        }
    }

    pub(super) fn return_to(&mut self, mark: Mark) {
        self.own_steps += OVERHEAD;
        self.propagator.undo_to(mark.trail);
        self.sequence.truncate(mark.sequence);
        for id in self.cleaned.drain(mark.cleaned..) {
            self.removed[id as usize] = None;
            // Another clause may still need a literal's mark, unless none is left.
            if mark.cleaned == 0 {
                self.cnf.clauses[id as usize].iter().for_each(|lit| self.near_cleaned.remove(lit.index()));
            }
        }
        self.refutation.iter_mut().for_each(|refutation| refutation.retreat(mark.splits));
        (self.log2_probability, self.cursor) = (mark.log2_probability, mark.cursor);
        (self.choices, self.split_level) = (mark.choices, mark.choices);
    }

    /// The work of all descents so far, in looks at a clause.
    pub(super) fn steps(&self) -> u64 {
        self.own_steps + self.propagator.visits
    }

    pub(super) fn choose(&mut self, chooser: &mut impl Chooser, probabilities: &[f64]) -> usize {
        let choice = chooser.choose(probabilities);
        self.own_steps += OVERHEAD;
        self.choices += 1;
        self.log2_probability += probabilities[choice].log2();
        choice
    }

    /// One of `count` options, each as likely. `count` is from 1 to 8.
    pub(super) fn choose_among(&mut self, chooser: &mut impl Chooser, count: usize) -> usize {
        self.choose(chooser, &[1.0 / count as f64; 8][..count])
    }

    pub(super) fn is_free(&self, lit: Lit) -> bool {
        self.propagator.is_free(lit)
    }

    pub(super) fn free_literal(&mut self) -> Option<Lit> {
        self.cursor = (self.cursor..self.cnf.variables).find(|&variable| self.is_free(Lit::new(variable, true)))?;
        Some(Lit::new(self.cursor, true))
    }

    /// The leaf at which no variable is free.
    pub(super) fn model(&self) -> Arrival {
        Arrival::Leaf(Some(self.propagator.assignment()))
    }

    /// Takes one side of a split on the variables of `lits`. Every other assignment of them must
    /// conflict, or be another outcome of the last choice. False on a conflict.
    pub(super) fn decide(&mut self, lits: &[Lit]) -> bool {
        if let Some(refutation) = &mut self.refutation {
            refutation.split(self.split_level, lits.iter().copied().filter(|&lit| self.propagator.is_free(lit)));
        }
        self.split_level = self.choices;
        self.fix(lits)
    }

    /// Fixes literals whose probe was [`Probe::Harmless`].
    pub(super) fn fix_harmless(&mut self, lits: &[Lit]) {
        assert!(self.fix(lits), "harmless literals do not conflict");
    }

    /// Simplify: makes `lits` true and propagates units. False on a conflict.
    fn fix(&mut self, lits: &[Lit]) -> bool {
        let mut next = self.propagator.trail().len();
        if !self.propagator.assume_all(lits) {
            return false;
        }
        while let Some(&lit) = self.propagator.trail().get(next).filter(|_| !self.cleaned.is_empty()) {
            next += 1;
            if !self.near_cleaned.get((!lit).index()) {
                continue;
            }
            for Triple { id, others: [a, b], .. } in self.tables.triples(!lit, |_| true) {
                let removed = self.removed[id as usize];
                if (removed == Some(a) && !self.propagator.assume(b))
                    || (removed == Some(b) && !self.propagator.assume(a))
                {
                    return false;
                }
            }
        }
        true
    }

    /// Gives `look` the formula with `lits` fixed and the trail's length before them, then takes
    /// them back. `None` on a conflict.
    pub(super) fn supposing<T>(&mut self, lits: &[Lit], look: impl FnOnce(&Self, usize) -> T) -> Option<T> {
        let before = self.propagator.trail().len();
        let visits = self.propagator.visits;
        let seen = self.fix(lits).then(|| look(self, before));
        self.own_steps += OVERHEAD + (self.propagator.visits - visits) / 2;
        self.propagator.undo_to(before);
        seen
    }

    pub(super) fn probe(&mut self, lits: &[Lit]) -> Probe {
        let first = self.supposing(lits, |descent, before| descent.shortened_since(before).next());
        first.map_or(Probe::Conflict, |first| first.map_or(Probe::Harmless, Probe::Shortens))
    }

    /// Rolf's chi: the 3-clauses that have become 2-clauses since the trail had this length.
    pub(super) fn shortened_since(&self, length: usize) -> impl Iterator<Item = Triple> {
        self.propagator.trail()[length..].iter().flat_map(|&lit| self.triples_with(!lit))
    }

    /// The clauses with `lit` and two free literals, unless Clean has shortened them.
    pub(super) fn triples_with(&self, lit: Lit) -> impl Iterator<Item = Triple> {
        let may_be_cleaned = self.near_cleaned.get(lit.index());
        let free = self.tables.triples(lit, |[a, b]| self.is_free(a) & self.is_free(b));
        free.filter(move |triple| !may_be_cleaned || self.removed[triple.id as usize].is_none())
    }

    /// Whether the clause has become a 2-clause that still has `triple.from`. If so, `triple` is changed to see
    /// the clause from its false literal.
    pub(super) fn turn_to_false_literal(&self, triple: &mut Triple) -> bool {
        let Triple { id, from: kept, others: [a, b] } = *triple;
        if self.propagator.value(a) + self.propagator.value(b) != UNASSIGNED || !self.is_free(kept) {
            return false;
        }
        let (from, free) = if self.is_free(a) { (b, a) } else { (a, b) };
        *triple = Triple { id, from, others: [kept, free] };
        true
    }

    /// Replaces a 3-clause of the formula by its two other literals.
    pub(super) fn shorten(&mut self, triple: Triple) {
        self.removed[triple.id as usize] = Some(triple.from);
        self.cleaned.push(triple.id);
        self.cnf.clauses[triple.id as usize].iter().for_each(|lit| self.near_cleaned.insert(lit.index()));
        self.refutation.iter_mut().for_each(|refutation| refutation.derive(triple.others));
    }

    /// The ways to fix both literals of a shortened clause that meet no conflict. There are at most three.
    pub(super) fn options(&mut self, [a, b]: [Lit; 2]) -> Vec<[Lit; 2]> {
        [[a, !b], [a, b], [!a, b]].into_iter().filter(|lits| self.supposing(lits, |_, _| ()).is_some()).collect()
    }

    /// Fixes one of the `options` for `pair`, each as likely. `None` if there is none.
    pub(super) fn guess(
        &mut self,
        chooser: &mut impl Chooser,
        pair: [Lit; 2],
        options: &[[Lit; 2]],
    ) -> Option<[Lit; 2]> {
        // Without an option, any side of the split shows its conflict.
        let chosen = if options.is_empty() { pair } else { options[self.choose_among(chooser, options.len())] };
        self.decide(&chosen).then_some(chosen)
    }

    /// The same among all options.
    pub(super) fn guess_rest(&mut self, chooser: &mut impl Chooser, pair: [Lit; 2]) -> Option<[Lit; 2]> {
        let options = self.options(pair);
        self.guess(chooser, pair, &options)
    }
}
