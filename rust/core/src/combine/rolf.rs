//! Psi-strings, the search of D. Rolf, "3-SAT in RTIME(O(1.32793^n))", ECCC TR03-054, 2003. With
//! Combine it takes expected time O(1.327924^n).
//!
//! Each guess shortens a 3-clause, whose two other literals are the subject of the next guess. The
//! clauses form strings, in which only neighbours share variables. Simplify and chi are
//! `Descent::decide` and `Descent::shortened_since`. Notes name the paper's procedures and lines.
//!
//! Departures, which `docs/derivations.md` explains:
//! - Clean looks at each 2-clause when it arises, within a budget, and always when Next3 branches
//!   on it. The paper also cleans the input's 2-clauses, and inside each probe.
//! - Next3 may hand on a clause that is already satisfied. Its free variable then goes to Next2.
//! - Line 14 of Next5 sets c to 0, as the paper's prose says.

use super::descent::{Arrival, Chooser, Descent, Probe, Triple};
use super::pattern::{Link, Shape, link};
use crate::{Lit, Result};

/// The paper's p1: the chance that Next5 makes all three literals true.
pub const P1: f64 = 61083.0 / 250000.0;
const P0: f64 = (1.0 - P1) / 2.0;
/// The paper's q1: the chance that Next5 makes its last literal true, and goes on.
pub const Q1: f64 = 44167.0 / 125000.0;
const Q0: f64 = 1.0 - Q1;

const P: Link = Link { same: 1, opposite: 0 };
const N: Link = Link { same: 0, opposite: 1 };
const NN: Link = Link { same: 0, opposite: 2 };

/// The internal stop types. Any other string is a forced stop type, and is not continued.
#[rustfmt::skip]
pub const OPEN_STRINGS: [&[Link]; 18] = [
    &[], &[P], &[P, N], &[P, N, N], &[N], &[N, P], &[N, P, N], &[N, N], &[N, N, P], &[N, N, N],
    &[N, NN], &[N, NN, N], &[N, NN, N, N], &[NN], &[NN, N], &[NN, N, P], &[NN, N, N], &[NN, N, N, N],
];

/// The paper's procedures end in a jump.
#[derive(Clone, Copy, Default)]
enum Goto {
    #[default]
    Start,
    /// Each side is two literals, or one twice.
    Next2([[Lit; 2]; 2]),
    Next3([Lit; 2]),
    Next5([Lit; 2], u32, Lit),
    Conflict,
}

/// Where a descent stands between two procedures. The default is the root.
#[derive(Clone, Copy, Default)]
pub struct Place {
    next: Goto,
    last_string: Shape,
    /// The length of the trail when Clean last ran.
    cleaned_to: usize,
    /// The literals that it has propagated for new 2-clauses.
    cleaning: u64,
}

/// Runs one procedure.
pub fn step(place: &mut Place, descent: &mut Descent, chooser: &mut impl Chooser) -> Result<Arrival> {
    let next = place.next;
    let mut search = Strings { descent, chooser, place };
    search.clean_new_clauses()?;
    place.next = match next {
        Goto::Start => match search.descent.free_literal() {
            Some(c) => either_value(c),
            None => return Ok(search.descent.model()),
        },
        Goto::Next2(sides) => search.next2(sides),
        Goto::Next3(clause) => search.next3(clause),
        Goto::Next5(clause, id, c) => search.next5(clause, id, c)?,
        Goto::Conflict => unreachable!("a conflict ends the descent"),
    };
    Ok(if matches!(place.next, Goto::Conflict) { Arrival::Leaf(None) } else { Arrival::Node })
}

fn either_value(c: Lit) -> Goto {
    Goto::Next2([[c; 2], [!c; 2]])
}

struct Strings<'a, 'b, C> {
    descent: &'a mut Descent<'b>,
    chooser: &'a mut C,
    place: &'a mut Place,
}

impl<C: Chooser> Strings<'_, '_, C> {
    /// Lemma 12 on the 2-clause ab: if a shortens a 3-clause to one with b, that one replaces it.
    /// Returns the new 2-clauses.
    fn clean(&mut self, [a, b]: [Lit; 2]) -> Vec<[Lit; 2]> {
        let mut made = Vec::new();
        for (a, b) in [(a, b), (b, a)] {
            // Only a 3-clause with b can become such a clause, and there are few of those.
            let mut with_b = std::mem::take(&mut self.descent.spare_triples);
            with_b.clear();
            with_b.extend(self.descent.triples_with(b));
            let is_possible = !with_b.is_empty()
                && self
                    .descent
                    .supposing(&[a], |descent, _| with_b.retain_mut(|triple| descent.turn_to_false_literal(triple)))
                    .is_some();
            for &triple in with_b.iter().filter(|_| is_possible) {
                self.chooser.note("Clean");
                self.descent.shorten(triple);
                made.push(triple.others);
            }
            self.descent.spare_triples = with_b;
        }
        made
    }

    fn clean_new_clauses(&mut self) -> Result<()> {
        let since = std::mem::replace(&mut self.place.cleaned_to, self.descent.propagator.trail().len());
        if self.place.cleaning >= self.descent.cleaning_budget {
            return Ok(());
        }
        let mut waiting: Vec<_> = self.descent.shortened_since(since).map(|triple| triple.others).collect();
        self.descent.propagator.expect(waiting.as_flattened());
        let before = self.descent.propagator.propagations;
        while let Some(clause) = waiting.pop() {
            self.descent.control.check()?;
            waiting.extend(self.clean(clause));
        }
        self.place.cleaning += self.descent.propagator.propagations - before;
        Ok(())
    }

    /// `F := F|lits`, then `goto Start`.
    fn settle(&mut self, line: &'static str, lits: &[Lit]) -> Goto {
        self.chooser.note(line);
        if self.descent.decide(lits) { Goto::Start } else { Goto::Conflict }
    }

    /// The same for literals that shorten no clause.
    fn settle_harmless(&mut self, line: &'static str, lits: &[Lit]) -> Goto {
        self.chooser.note(line);
        self.descent.fix_harmless(lits);
        Goto::Start
    }

    /// Next2 on both values of `b`, with the harmless `a` true on both sides.
    fn split_beside(&mut self, line: &'static str, a: Lit, b: Lit) -> Goto {
        self.descent.fix_harmless(&[a]);
        self.split(line, [[a, !b], [a, b]])
    }

    fn split(&mut self, line: &'static str, sides: [[Lit; 2]; 2]) -> Goto {
        self.chooser.note(line);
        Goto::Next2(sides)
    }

    /// Appends a clause to the sequence. True if its string is then of a forced stop type.
    fn append(&mut self, id: u32) -> bool {
        let joined = self.descent.sequence.last().and_then(|&last| link(self.descent.cnf, last, id));
        self.place.last_string = joined.map_or(Shape::default(), |link| self.place.last_string.then(link));
        self.descent.sequence.push(id);
        !OPEN_STRINGS.iter().any(|links| self.place.last_string == Shape::of(links))
    }

    /// Fixes `lits`, which shorten `clause`, and goes on with that clause. This includes CheckStop.
    fn extend(&mut self, line: &'static str, lits: &[Lit], clause: Triple) -> Goto {
        let must_stop = self.append(clause.id);
        if let Goto::Conflict = self.settle(line, lits) {
            return Goto::Conflict;
        }
        if must_stop {
            self.chooser.note("CheckStop");
            return self.descent.guess_rest(self.chooser, clause.others).map_or(Goto::Conflict, |_| Goto::Start);
        }
        match clause.others.map(|lit| self.descent.is_free(lit)) {
            [true, true] => Goto::Next3(clause.others),
            [false, false] => self.settle_harmless("D is fixed", &[]),
            [first, _] => {
                self.chooser.note("D is satisfied");
                either_value(clause.others[usize::from(!first)])
            }
        }
    }

    fn next2(&mut self, sides: [[Lit; 2]; 2]) -> Goto {
        match sides.map(|lits| self.descent.probe(&lits)) {
            [Probe::Conflict, _] => self.settle("Next2 4", &sides[1]),
            [_, Probe::Conflict] => self.settle("Next2 5", &sides[0]),
            [Probe::Harmless, _] => self.settle_harmless("Next2 6", &sides[0]),
            [_, Probe::Harmless] => self.settle_harmless("Next2 7", &sides[1]),
            [Probe::Shortens(first), Probe::Shortens(second)] => match self.descent.choose_among(self.chooser, 2) {
                0 => self.extend("Next2 9", &sides[0], first),
                _ => self.extend("Next2 16", &sides[1], second),
            },
        }
    }

    fn next3(&mut self, [a, b]: [Lit; 2]) -> Goto {
        while !self.clean([a, b]).is_empty() {}
        let after_a = match self.descent.probe(&[a]) {
            Probe::Conflict => return self.settle("Next3 7", &[b, !a]),
            Probe::Harmless => return self.split_beside("Next3 8", a, b),
            Probe::Shortens(clause) => clause,
        };
        let after_b = match self.descent.probe(&[b]) {
            Probe::Conflict => return self.settle("Next3 9", &[a, !b]),
            Probe::Harmless => return self.split_beside("Next3 10", b, a),
            Probe::Shortens(clause) => clause,
        };
        let cases = [
            ([a, b], "Next3 11", [[a, !b], [!a, b]], "Next3 12"),
            ([a, !b], "Next3 13", [[a, b], [!a, b]], "Next3 14"),
            ([b, !a], "Next3 15", [[b, a], [!b, a]], "Next3 16"),
        ];
        for (lits, refuted, other_two, harmless) in cases {
            match self.descent.probe(&lits) {
                Probe::Conflict => return self.split(refuted, other_two),
                Probe::Harmless => return self.settle_harmless(harmless, &lits),
                Probe::Shortens(_) => {}
            }
        }
        let opposite = self.descent.triples_with(!a).find(|triple| triple.others.contains(&!b));
        if let Some(Triple { id, others, .. }) = opposite {
            self.chooser.note("Next3 17");
            return Goto::Next5([a, b], id, others[usize::from(others[0] == !b)]);
        }
        match self.descent.choose_among(self.chooser, 3) {
            0 => self.extend("Next3 19", &[a, !b], after_a),
            1 => self.extend("Next3 26", &[b, !a], after_b),
            _ => self.extend("Next3 27", &[a, b], after_a),
        }
    }

    /// The clause `id` is (not a, not b, c).
    fn next5(&mut self, [a, b]: [Lit; 2], id: u32, c: Lit) -> Result<Goto> {
        if self.append(id) {
            let models = [[a, b, c], [a, !b, c], [a, !b, !c], [!a, b, c], [!a, b, !c]];
            let model = models[self.descent.choose_among(self.chooser, 5)];
            return Ok(self.settle("Next5 2", &model));
        }
        let fixed = match self.descent.choose(self.chooser, &[P1, P0, P0]) {
            // Propagation makes c true.
            0 => return Ok(self.settle("Next5 5", &[a, b])),
            1 => self.settle("Next5 6", &[a, !b]),
            _ => self.settle("Next5 23", &[b, !a]),
        };
        if let Goto::Conflict = fixed {
            return Ok(fixed);
        }
        self.clean_new_clauses()?;
        Ok(match self.descent.probe(&[c]) {
            Probe::Conflict => self.settle("Next5 11", &[!c]),
            Probe::Harmless => self.settle_harmless("Next5 12", &[c]),
            Probe::Shortens(clause) => match self.descent.choose(self.chooser, &[Q0, Q1]) {
                0 => self.settle("Next5 14", &[!c]),
                _ => self.extend("Next5 15", &[c], clause),
            },
        })
    }
}
