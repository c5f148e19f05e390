//! Unit propagation for clauses of any length.
//!
//! Clauses of two and three literals are stored in place in the occurrence lists, as the pair of
//! their other literals. Longer ones have a counter. Nothing is reordered, so a propagator's
//! state is a function of its trail alone, and threads share one [`Occurrences`].
//!
//! Visiting a literal's clauses takes no branch on their values: each writes its candidate to
//! the queue, and the queue's end moves only if the clause is unit. A literal is assigned when it
//! leaves the queue, and that is where conflicts show.

use std::borrow::Borrow;
use std::ops::Range;

use crate::memory::table;
use crate::simd::prefetch;
use crate::{Bits, Cnf, Control, Lists, Lit, Result, room_for};

/// Values are chosen so that two of them sum to at most 1 exactly when neither is true and at
/// most one is unassigned.
pub const FALSE: u8 = 0;
/// The value of a literal whose variable is free.
pub const UNASSIGNED: u8 = 1;
/// The value of a true literal.
pub const TRUE: u8 = 2;

/// The lists of this many variables mostly stay in the caches.
const CACHED_VARIABLES: usize = 1 << 15;
/// For so many of the next literals in the queue the place of the list is fetched, and for so many the list.
const PLACES_AHEAD: usize = 4;
const LISTS_AHEAD: usize = 2;
/// How many steps of propagation [`Propagator::expect`] looks ahead, and from how many literals at most.
const EXPECTED_STEPS: usize = 6;
const MOST_EXPECTED: usize = 256;

/// The clauses that each literal shortens by becoming true.
pub struct Occurrences {
    variables: usize,
    pairs: Lists<[Lit; 2]>,
    long: Lists<u32>,
    /// For each long clause, the sum of [`weight`] over its literals.
    counters: Vec<u64>,
    units: Vec<Lit>,
    has_empty_clause: bool,
}

/// Summed over a clause's literals that are not false, the low half counts them, and the high
/// half is the last one when one is left.
#[inline]
fn weight(lit: Lit) -> u64 {
    (lit.index() as u64) << 32 | 1
}

impl Occurrences {
    /// No clause of `cnf` may hold a variable twice.
    pub fn new(cnf: &Cnf, control: &Control) -> Result<Self> {
        let never = Lit::new(cnf.variables, true);
        let pairs = Lists::gather(2 * cnf.variables, control, || {
            cnf.clauses.iter().filter(|clause| matches!(clause.len(), 2 | 3)).flat_map(|clause| {
                let [a, b, c] = [clause[0], clause[1], *clause.get(2).unwrap_or(&never)];
                let entries = [(a, [b, c]), (b, [c, a]), (c, [a, b])];
                entries.into_iter().take(clause.len()).map(|(lit, others)| ((!lit).index(), others))
            })
        })?;
        let long_clauses = || cnf.clauses.iter().filter(|clause| clause.len() > 3);
        let long = Lists::gather(2 * cnf.variables, control, || {
            long_clauses().zip(0..).flat_map(|(clause, id)| clause.iter().map(move |&lit| ((!lit).index(), id)))
        })?;
        room_for(16 * cnf.clauses.len())?;
        let counter = |clause: &[Lit]| clause.iter().fold(0u64, |sum, &lit| sum.wrapping_add(weight(lit)));
        Ok(Self {
            variables: cnf.variables,
            pairs,
            long,
            counters: long_clauses().map(counter).collect(),
            units: cnf.clauses.iter().filter(|clause| clause.len() == 1).map(|clause| clause[0]).collect(),
            has_empty_clause: cnf.clauses.iter().any(<[Lit]>::is_empty),
        })
    }

    /// By literal, the other two literals of each short clause with its negation, in the order of
    /// the clauses. One of those of a 2-clause is always false.
    pub fn pairs(&self) -> &Lists<[Lit; 2]> {
        &self.pairs
    }

    /// The number of the formula's variables.
    pub fn variables(&self) -> usize {
        self.variables
    }
}

/// A partial assignment that is closed under unit propagation, with undo.
///
/// ```
/// use pyksat_core::search::propagate::{Occurrences, Propagator};
/// use pyksat_core::{Cnf, Control, Lit};
///
/// let occurrences = Occurrences::new(&Cnf::from_dimacs([[-1, 2], [-2, 3]])?, &Control::default())?;
/// let mut propagator = Propagator::new(&occurrences)?;
/// assert!(propagator.assume(Lit::from_dimacs(1)));
/// assert_eq!(propagator.trail(), [1, 2, 3].map(Lit::from_dimacs));
/// # Ok::<(), pyksat_core::Error>(())
/// ```
pub struct Propagator<O> {
    occurrences: O,
    /// By literal, with one more variable that is always false.
    values: Vec<u8>,
    counters: Vec<u64>,
    trail: Vec<Lit>,
    /// Literal indices, with room for one from every occurrence.
    queue: Vec<u32>,
    consistent: bool,
    /// Literals whose clauses were visited.
    pub propagations: u64,
    /// Clauses visited.
    pub visits: u64,
}

impl<O: Borrow<Occurrences>> Propagator<O> {
    /// Starts with the formula's unit clauses propagated.
    pub fn new(occurrences: O) -> Result<Self> {
        let Occurrences { variables, pairs, long, counters, units, has_empty_clause } = occurrences.borrow();
        let (units, has_empty_clause) = (units.clone(), *has_empty_clause);
        let queue = pairs.items().len() + long.items().len() + 2;
        room_for(6 * variables + 8 * counters.len() + 4 * queue)?;
        let mut values = table(UNASSIGNED, 2 * variables + 2);
        values[2 * variables..].copy_from_slice(&[FALSE, TRUE]);
        let mut this = Self {
            values,
            counters: counters.clone(),
            trail: Vec::with_capacity(*variables),
            queue: vec![0; queue],
            consistent: true,
            propagations: 0,
            visits: 0,
            occurrences,
        };
        this.consistent = !has_empty_clause && this.assume_all(&units);
        (this.propagations, this.visits) = (0, 0);
        Ok(this)
    }

    /// False if the formula's unit clauses conflict by themselves.
    pub fn consistent(&self) -> bool {
        self.consistent
    }

    /// Makes `lit` true and propagates. After a conflict, which returns false, the caller must
    /// undo this call before the next.
    #[inline]
    pub fn assume(&mut self, lit: Lit) -> bool {
        if self.is_large() { self.propagate::<true>(lit) } else { self.propagate::<false>(lit) }
    }

    #[inline(always)]
    fn propagate<const LARGE: bool>(&mut self, lit: Lit) -> bool {
        self.queue[0] = lit.index() as u32;
        let (mut head, mut tail) = (0, 1);
        while head < tail {
            let next = Lit::from_index(self.queue[head] as usize);
            head += 1;
            match self.value(next) {
                UNASSIGNED => {
                    if LARGE {
                        self.fetch_ahead(next, head..tail);
                    }
                    tail = self.visit(next, tail);
                }
                FALSE => return false,
                _ => {}
            }
        }
        true
    }

    /// A visit waits for the place of its list, for the list, and for its values. Those of later visits can come meanwhile.
    #[inline(always)]
    fn fetch_ahead(&self, next: Lit, waiting: Range<usize>) {
        let (pairs, waiting) = (&self.occurrences.borrow().pairs, &self.queue[waiting]);
        waiting.iter().take(PLACES_AHEAD).for_each(|&index| pairs.prefetch_place(index as usize));
        waiting.iter().take(LISTS_AHEAD).for_each(|&index| pairs.prefetch(index as usize));
        pairs[next.index()].as_flattened().iter().for_each(|lit| prefetch(&self.values, lit.index()));
    }

    /// Hints that each of `lits` will soon be assumed by itself. One such chain waits for memory at every
    /// link, so this follows all of them side by side through the clauses that have two free literals.
    pub fn expect(&self, lits: &[Lit]) {
        if !self.is_large() {
            return;
        }
        let (pairs, mut lits) = (&self.occurrences.borrow().pairs, lits.to_vec());
        for _ in 0..EXPECTED_STEPS {
            lits.truncate(MOST_EXPECTED);
            lits.iter().for_each(|lit| pairs.prefetch_place(lit.index()));
            lits.iter().for_each(|lit| pairs.prefetch(lit.index()));
            let mut implied = Vec::with_capacity(lits.len());
            for &[a, b] in lits.iter().flat_map(|lit| &pairs[lit.index()]) {
                if self.value(a) + self.value(b) == UNASSIGNED {
                    implied.push(if self.is_free(a) { a } else { b });
                }
            }
            lits = implied;
        }
    }

    #[inline]
    fn is_large(&self) -> bool {
        self.values.len() > 2 * CACHED_VARIABLES
    }

    /// [`Self::assume`] for each literal, up to the first conflict.
    pub fn assume_all(&mut self, lits: &[Lit]) -> bool {
        lits.iter().all(|&lit| self.assume(lit))
    }

    /// Makes the unassigned `lit` true and propagates nothing. Returns the last literal of each
    /// clause that this leaves unit or empty, and perhaps some that are true.
    #[inline]
    pub fn assign(&mut self, lit: Lit) -> impl Iterator<Item = Lit> {
        let tail = self.visit(lit, 0);
        self.queue[..tail].iter().map(|&index| Lit::from_index(index as usize))
    }

    #[inline(always)]
    fn visit(&mut self, lit: Lit, mut tail: usize) -> usize {
        let (values, queue) = (&mut self.values[..], &mut self.queue[..]);
        values[lit.index()] = TRUE;
        values[(!lit).index()] = FALSE;
        self.trail.push(lit);
        let pairs = &self.occurrences.borrow().pairs[lit.index()];
        for &[a, b] in pairs {
            let (first, second) = (values[a.index()], values[b.index()]);
            queue[tail] = std::hint::select_unpredictable(first == FALSE, b, a).index() as u32;
            tail += usize::from(first + second <= UNASSIGNED);
        }
        self.propagations += 1;
        self.visits += pairs.len() as u64;
        if !self.counters.is_empty() {
            let (long, counters) = (&self.occurrences.borrow().long[lit.index()], &mut self.counters[..]);
            for &id in long {
                let counter = &mut counters[id as usize];
                *counter = counter.wrapping_sub(weight(!lit));
                queue[tail] = (*counter >> 32) as u32;
                tail += usize::from(*counter as u32 == 1);
            }
            self.visits += long.len() as u64;
        }
        tail
    }

    /// Takes back all but the first `length` literals of the trail.
    #[inline]
    pub fn undo_to(&mut self, length: usize) {
        let (values, counters) = (&mut self.values[..], &mut self.counters[..]);
        for &lit in &self.trail[length..] {
            values[2 * lit.variable()..][..2].fill(UNASSIGNED);
            if !counters.is_empty() {
                for &id in &self.occurrences.borrow().long[lit.index()] {
                    counters[id as usize] = counters[id as usize].wrapping_add(weight(!lit));
                }
            }
        }
        self.trail.truncate(length);
    }

    /// [`FALSE`], [`UNASSIGNED`] or [`TRUE`].
    #[inline]
    pub fn value(&self, lit: Lit) -> u8 {
        self.values[lit.index()]
    }

    /// The value of each literal, by its index.
    #[inline]
    pub fn values(&self) -> &[u8] {
        &self.values
    }

    /// Whether the literal's variable is unassigned.
    #[inline]
    pub fn is_free(&self, lit: Lit) -> bool {
        self.value(lit) == UNASSIGNED
    }

    /// The true literals, in the order of their assignment.
    #[inline]
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// The current values, with unassigned variables false.
    pub fn assignment(&self) -> Bits {
        self.values[..2 * self.occurrences.borrow().variables].iter().step_by(2).map(|&value| value == TRUE).collect()
    }
}
