//! The searches of S. Baumer and R. Schuler, "Improving a probabilistic 3-SAT algorithm by dynamic
//! search and independent clause pairs", SAT 2003. With Combine they take expected time
//! O(1.329996^n), O(1.329205^n) and O(1.328911^n).
//!
//! A round guesses a variable x. That shortens a clause C, directly or through a chain of
//! 2-clauses, so its other two literals have three assignments. One of them becomes true and
//! shortens a clause E in turn, and then perhaps G.
//!
//! Departures, which `docs/derivations.md` explains: an assignment that propagation refutes is never
//! guessed, and the paper's table does not cover a chain that ends inside C.

use super::descent::{Arrival, Chooser, Descent, Probe, Triple};
use super::pattern::link;
use crate::Lit;

/// Which of the paper's three searches to run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variant {
    /// Figure 1.
    Clauses,
    /// Figure 2.
    Pairs,
    /// Section 3.2.
    Refined,
}

/// One round.
pub fn step(variant: Variant, descent: &mut Descent, chooser: &mut impl Chooser) -> Arrival {
    let Some(x) = descent.free_literal() else { return descent.model() };
    let consistent = match plan(variant, x, descent) {
        Ok(sides) => guess_round(variant, &sides, descent, chooser).is_some(),
        Err(certain) => {
            chooser.note("no guess");
            certain.fix(descent)
        }
    };
    if consistent { Arrival::Node } else { Arrival::Leaf(None) }
}

/// A literal that can be made true without a guess.
enum Certain {
    /// Its negation conflicts.
    Forced(Lit),
    /// It shortens no clause.
    Harmless(Lit),
}

impl Certain {
    /// False on a conflict.
    fn fix(self, descent: &mut Descent) -> bool {
        match self {
            Self::Forced(lit) => return descent.decide(&[lit]),
            Self::Harmless(lit) => descent.fix_harmless(&[lit]),
        }
        true
    }
}

/// The clauses that follow from one value of x.
struct Side {
    x: Lit,
    c: Triple,
    /// E and F, which C's other literals shorten.
    next: Option<[Triple; 2]>,
}

fn plan(variant: Variant, x: Lit, descent: &mut Descent) -> Result<[Side; 2], Certain> {
    let mut sides = [
        Side { x: !x, c: shortened_by(!x, None, descent)?, next: None },
        Side { x, c: shortened_by(x, None, descent)?, next: None },
    ];
    if variant != Variant::Clauses {
        for Side { c, next, .. } in &mut sides {
            let mut after = |lit| shortened_by(lit, Some(c.from), descent);
            *next = Some([after(c.others[0])?, after(c.others[1])?]);
        }
    }
    Ok(sides)
}

/// A 3-clause that `lit` shortens, by a literal other than `avoided` if there is one.
fn shortened_by(lit: Lit, avoided: Option<Lit>, descent: &mut Descent) -> Result<Triple, Certain> {
    let found = descent.supposing(&[lit], |descent, before| {
        let preferred = descent.shortened_since(before).find(|triple| Some(triple.from) != avoided);
        preferred.or_else(|| descent.shortened_since(before).next())
    });
    found.ok_or(Certain::Forced(!lit))?.ok_or(Certain::Harmless(lit))
}

/// `None` on a conflict. A clause is recorded before the guesses that fix it.
fn guess_round(variant: Variant, sides: &[Side; 2], descent: &mut Descent, chooser: &mut impl Chooser) -> Option<()> {
    let &Side { x, c, next } = &sides[descent.choose_among(chooser, 2)];
    descent.sequence.push(c.id);
    descent.decide(&[x]).then_some(())?;
    let mut options = descent.options(c.others);
    let Some(next) = next else {
        return descent.guess(chooser, c.others, &options).map(drop);
    };
    // A literal that shortens clauses only through C's false one is harmless, now that x is fixed.
    let harmless = (0..2).find(|&at| next[at].from == c.from && options.iter().any(|lits| lits[at] == c.others[at]));
    if let Some(at) = harmless {
        chooser.note("chain ends in C");
        options.retain(|lits| lits[at] == c.others[at]);
        descent.fix_harmless(&[c.others[at]]);
    }
    let guessed = descent.guess(chooser, c.others, &options)?;
    let e = next[harmless.unwrap_or(usize::from(guessed[0] != c.others[0]))];
    descent.sequence.push(e.id);
    if variant == Variant::Refined && link(descent.cnf, c.id, e.id).is_none() {
        return refine(e, descent, chooser);
    }
    descent.guess_rest(chooser, e.others).map(drop)
}

/// Section 3.2: E is independent of C, so it is fixed cheaply or followed by a third clause.
fn refine(e: Triple, descent: &mut Descent, chooser: &mut impl Chooser) -> Option<()> {
    let options = descent.options(e.others);
    if let Some(admissible) = options.iter().find(|&lits| matches!(descent.probe(lits), Probe::Harmless)) {
        chooser.note("admissible");
        descent.fix_harmless(admissible);
        return Some(());
    }
    let mut next = [e; 2];
    for (g, lit) in next.iter_mut().zip(e.others) {
        match shortened_by(lit, None, descent) {
            Ok(clause) => *g = clause,
            Err(certain) => {
                chooser.note("no third clause");
                certain.fix(descent).then_some(())?;
                return descent.guess_rest(chooser, e.others).map(drop);
            }
        }
    }
    chooser.note("third clause");
    let guessed = descent.guess(chooser, e.others, &options)?;
    let g = next[usize::from(guessed[0] != e.others[0])];
    descent.sequence.push(g.id);
    descent.guess_rest(chooser, g.others).map(drop)
}
