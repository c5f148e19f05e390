//! The formula at a node: its free variables, and its open clauses without their false literals.
//!
//! Satisfied clauses and assigned variables are swapped to the ends of their lists, so going back
//! up the tree restores a few lengths, and memory does not grow with the depth.

use std::hint::select_unpredictable;

use crate::search::propagate::{FALSE, TRUE, UNASSIGNED};
use crate::search::tree::Node;
use crate::simd::{Key, Table};
use crate::{Cnf, Lit, Result};

/// A clause with more free literals is cut to this many, which is good enough for weights only.
pub const LONGEST: usize = 7;

#[derive(Clone, Copy)]
struct Lengths {
    /// The depth of the node that these are for.
    depth: usize,
    short: usize,
    fives: usize,
    sevens: usize,
    long: usize,
    variables: usize,
}

pub struct Reduced<'a> {
    cnf: &'a Cnf,
    /// Clauses of up to 3, 5 and 7 literals, padded with one that is always false.
    short: Vec<[Key; 3]>,
    fives: Vec<[Key; 5]>,
    sevens: Vec<[Key; 7]>,
    long_ids: Vec<u32>,
    variables: Vec<Key>,
    current: Lengths,
    ancestors: Vec<Lengths>,
    /// The propagator's values at the last update.
    values: Table<u32>,
    open: Open,
    scratch: Vec<Key>,
}

/// By length, the literals of the open clauses, and how many of them are in use.
struct Open {
    literals: [Vec<Key>; LONGEST + 1],
    ends: [usize; LONGEST + 1],
}

impl Open {
    /// Takes the first `length` of `free`. Copying all of them is quicker than copying those.
    #[inline(always)]
    fn push(&mut self, free: &[Key], length: usize) {
        self.literals[length][self.ends[length]..][..=LONGEST].copy_from_slice(&free[..=LONGEST]);
        self.ends[length] += length;
    }

    /// Adds the open ones of `clauses`, moves them to the front, and counts them.
    #[inline(never)]
    fn take<const WIDTH: usize>(&mut self, clauses: &mut [[Key; WIDTH]], values: &Table<u32>) -> usize {
        let values = values.view();
        let kept =
            partition(clauses, |clause| clause.iter().fold(0, |any, &key| any | values.of(key).get()) < TRUE.into());
        for clause in &clauses[..kept] {
            let (mut free, mut length) = ([Key::default(); LONGEST + 1], 0);
            for &key in clause {
                free[length & LONGEST] = key;
                length += values.of(key).get() as usize;
            }
            self.push(&free, length & LONGEST);
        }
        kept
    }

    /// The same for the shortest clauses, which must come first.
    #[inline(never)]
    fn take_short(&mut self, clauses: &mut [[Key; 3]], values: &Table<u32>) -> usize {
        let values = values.view();
        let [_, _, pairs, triples, ..] = &mut self.literals;
        let (pairs, triples) = (pairs.as_chunks_mut().0, triples.as_chunks_mut().0);
        let kept =
            partition(clauses, |&[a, b, c]| values.of(a).get() | values.of(b).get() | values.of(c).get() < TRUE.into());
        let mut triple_count = 0;
        for (at, &[a, b, c]) in clauses[..kept].iter().enumerate() {
            let [x, y, z] = [values.of(a).get(), values.of(b).get(), values.of(c).get()];
            pairs[at - triple_count] =
                [select_unpredictable(x == FALSE.into(), c, a), select_unpredictable(y == FALSE.into(), c, b)];
            triples[triple_count] = [a, b, c];
            triple_count += (x & y & z) as usize;
        }
        self.ends = [0; LONGEST + 1];
        (self.ends[2], self.ends[3]) = (2 * (kept - triple_count), 3 * triple_count);
        kept
    }
}

/// Moves the items that `keep` accepts to the front, without a branch, and counts them.
#[inline(always)]
fn partition<T: Copy>(items: &mut [T], mut keep: impl FnMut(&T) -> bool) -> usize {
    let mut kept = 0;
    for at in 0..items.len() {
        let (item, stays) = (items[at], keep(&items[at]));
        items[at] = items[kept];
        items[kept] = item;
        kept += usize::from(stays);
    }
    kept
}

/// The clauses of at least `shortest` literals that fit.
fn padded<const WIDTH: usize>(cnf: &Cnf, shortest: usize) -> Vec<[Key; WIDTH]> {
    let never = Lit::new(cnf.variables, true);
    let fitting = cnf.clauses.iter().filter(|clause| (shortest..=WIDTH).contains(&clause.len()));
    fitting.map(|clause| std::array::from_fn(|at| Key::new(clause.get(at).copied().unwrap_or(never)))).collect()
}

impl<'a> Reduced<'a> {
    pub fn new(cnf: &'a Cnf) -> Self {
        let (short, fives, sevens) = (padded(cnf, 0), padded(cnf, 4), padded(cnf, 6));
        let long_ids: Vec<_> =
            (0..cnf.clauses.len() as u32).filter(|&id| cnf.clauses[id as usize].len() > LONGEST).collect();
        let whole = Lengths {
            depth: 0,
            short: short.len(),
            fives: fives.len(),
            sevens: sevens.len(),
            long: long_ids.len(),
            variables: cnf.variables,
        };
        let room = |length| match length {
            0 | 1 => 0,
            _ => length * cnf.clauses.iter().filter(|clause| clause.len() >= length).count() + LONGEST + 1,
        };
        Self {
            cnf,
            short,
            fives,
            sevens,
            long_ids,
            variables: (0..cnf.variables).map(|variable| Key::new(Lit::new(variable, true))).collect(),
            current: whole,
            ancestors: vec![whole],
            values: Table::new(cnf.variables + 1, FALSE.into()),
            open: Open {
                literals: std::array::from_fn(|length| vec![Key::default(); room(length)]),
                ends: [0; LONGEST + 1],
            },
            scratch: vec![Key::default(); cnf.width() + LONGEST + 1],
        }
    }

    /// Moves to the next node of a depth-first search.
    pub fn enter(&mut self, depth: usize) {
        self.ancestors.push(self.current);
        let above = self.ancestors[1..].iter().rposition(|lengths| lengths.depth < depth).map_or(0, |place| place + 1);
        self.ancestors.truncate(above + 1);
        self.current = Lengths { depth, ..self.ancestors[above] };
    }

    /// Takes in the node's assignment, which must be propagated and free of conflict.
    pub fn update(&mut self, node: &mut Node) -> Result<()> {
        node.control.check()?;
        let Self { current, open, values: own, .. } = self;
        node.work +=
            (8 * current.short + 20 * (current.fives + current.sevens + current.long) + 4 * current.variables) as u64;
        let values = node.propagator.values();
        current.variables = partition(&mut self.variables[..current.variables], |&variable| {
            let (value, (positive, negative)) = (values[variable.lit().index()], own.view().both(variable));
            positive.set(value.into());
            negative.set((TRUE - value).into());
            value == UNASSIGNED
        });
        current.short = open.take_short(&mut self.short[..current.short], own);
        current.fives = open.take(&mut self.fives[..current.fives], own);
        current.sevens = open.take(&mut self.sevens[..current.sevens], own);
        current.long = partition(&mut self.long_ids[..current.long], |&id| {
            let (mut length, mut any) = (0, 0);
            for &lit in &self.cnf.clauses[id as usize] {
                self.scratch[length] = Key::new(lit);
                length += usize::from(values[lit.index()] == UNASSIGNED);
                any |= values[lit.index()];
            }
            if any < TRUE {
                open.push(&self.scratch, length.min(LONGEST));
            }
            any < TRUE
        });
        Ok(())
    }

    /// Below this node, leaves out the free variables that are in no open clause.
    pub fn keep_variables(&mut self, occurs: impl Fn(Key) -> bool) {
        // A clause that was cut hides some of its variables.
        if self.current.long == 0 {
            self.current.variables = partition(&mut self.variables[..self.current.variables], |&key| occurs(key));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.open.ends == [0; LONGEST + 1]
    }

    /// The positive literals of the free variables.
    pub fn free(&self) -> &[Key] {
        &self.variables[..self.current.variables]
    }

    #[inline(always)]
    pub fn clauses<const LENGTH: usize>(&self) -> &[[Key; LENGTH]] {
        self.open.literals[LENGTH][..self.open.ends[LENGTH]].as_chunks().0
    }

    /// The number of open clauses of each length.
    pub fn counts(&self) -> [usize; LONGEST + 1] {
        std::array::from_fn(|length| self.open.ends[length] / length.max(1))
    }

    /// The rough nanoseconds of one pass over the clauses of up to `longest` literals.
    pub fn pass_work(&self, longest: usize) -> u64 {
        2 * (self.open.ends[..=longest].iter().sum::<usize>() + self.current.variables) as u64
    }
}
