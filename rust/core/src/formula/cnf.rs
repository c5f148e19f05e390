//! Formulas in conjunctive normal form, and their limits.

use std::cmp::Reverse;

use crate::{Bits, Control, Error, Lists, Lit, Result, room_for};

/// The highest variable of an input, in DIMACS numbering.
pub const MAX_VARIABLE: u64 = 1 << 26;
/// The most literals of an input, and also the most clauses.
pub const MAX_LITERALS: usize = 1 << 30;

/// Clauses exactly as given: repeated literals and tautologies are kept.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cnf {
    /// Above every variable that occurs.
    pub variables: usize,
    /// In the order given.
    pub clauses: Lists<Lit>,
}

impl Cnf {
    /// Builds a formula from lists of non-zero numbers.
    ///
    /// ```
    /// let cnf = pyksat_core::Cnf::from_dimacs([vec![1, -3], vec![2]])?;
    /// assert_eq!((cnf.variables, cnf.literals(), cnf.width()), (3, 3, 2));
    /// # Ok::<(), pyksat_core::Error>(())
    /// ```
    pub fn from_dimacs<C: AsRef<[i32]>>(clauses: impl IntoIterator<Item = C>) -> Result<Self> {
        let mut cnf = Self::default();
        for clause in clauses {
            clause.as_ref().iter().try_for_each(|&number| cnf.push(number.into()))?;
            cnf.end_clause()?;
        }
        Ok(cnf)
    }

    /// Adds the literal with this DIMACS number to the open clause.
    #[inline(always)]
    pub fn push(&mut self, number: i64) -> Result<()> {
        let lit = checked_literal(number)?;
        if self.clauses.items().len() >= MAX_LITERALS {
            return Err(too_large("literals"));
        }
        self.variables = self.variables.max(lit.variable() + 1);
        self.clauses.push(lit)
    }

    /// Ends the open clause.
    #[inline]
    pub fn end_clause(&mut self) -> Result<()> {
        if self.clauses.len() >= MAX_LITERALS {
            return Err(too_large("clauses"));
        }
        self.clauses.close()
    }

    /// Adds all the clauses of `other`, or none.
    pub fn append(&mut self, other: &Self) -> Result<()> {
        if self.literals() + other.literals() > MAX_LITERALS || self.clauses.len() + other.clauses.len() > MAX_LITERALS
        {
            return Err(too_large("literals or clauses"));
        }
        self.clauses.reserve(other.clauses.len(), other.literals())?;
        self.variables = self.variables.max(other.variables);
        other.clauses.iter().try_for_each(|clause| self.clauses.push_list(clause.iter().copied()))
    }

    /// The sum of the clauses' lengths.
    pub fn literals(&self) -> usize {
        self.clauses.items().len()
    }

    /// The length of the longest clause.
    pub fn width(&self) -> usize {
        self.clauses.iter().map(<[Lit]>::len).max().unwrap_or(0)
    }

    /// How much a variable's occurrences vary, and how much its two signs differ in them. Both are
    /// mean squares over the mean number of occurrences, and near 1 in a uniformly random formula.
    pub fn dispersions(&self) -> Result<[f64; 2]> {
        crate::room_for(8 * self.variables)?;
        let mut counts = vec![[0u32; 2]; self.variables];
        self.clauses.items().iter().for_each(|lit| counts[lit.variable()][usize::from(lit.is_positive())] += 1);
        let (literals, mut squares) = (self.literals() as f64, [0.0; 2]);
        for [negative, positive] in counts.iter().map(|own| own.map(f64::from)) {
            squares[0] += (positive + negative - literals / self.variables as f64).powi(2);
            squares[1] += (positive - negative).powi(2);
        }
        Ok(squares.map(|sum| sum / literals))
    }

    /// The variables that occur.
    pub fn used(&self) -> Bits {
        let mut used = Bits::default();
        self.clauses.items().iter().for_each(|lit| used.insert(lit.variable()));
        used
    }

    /// The first clause with no literal that `is_true`.
    pub fn first_unsatisfied(&self, is_true: impl Fn(Lit) -> bool) -> Option<usize> {
        self.clauses.iter().position(|clause| !clause.iter().any(|&lit| is_true(lit)))
    }

    /// The number of clauses with no literal that `is_true`.
    pub fn false_clauses(&self, is_true: impl Fn(Lit) -> bool) -> usize {
        self.clauses.iter().filter(|clause| !clause.iter().fold(false, |any, &lit| any | is_true(lit))).count()
    }

    /// The same for up to 64 assignments. `lanes` has a word for each variable, with a bit for each assignment.
    pub fn false_clauses_in_lanes(&self, lanes: &[u64], used: u64) -> [u32; 64] {
        let mut counts = [0; 64];
        let false_in = |lit: &Lit| if lit.is_positive() { !lanes[lit.variable()] } else { lanes[lit.variable()] };
        for clause in self.clauses.iter() {
            let mut rest = clause.iter().fold(used, |all, lit| all & false_in(lit));
            while rest != 0 {
                counts[rest.trailing_zeros() as usize] += 1;
                rest &= rest - 1;
            }
        }
        counts
    }

    /// Whether `assignment` satisfies every clause.
    pub fn is_model(&self, assignment: &Bits) -> bool {
        self.first_unsatisfied(|lit| assignment.satisfies(lit)).is_none()
    }

    /// The same clauses, the short ones first. After that, clauses and literals come by how often their variables occur.
    ///
    /// A search that takes the first clause that suits it then keeps to the variables that simplify most.
    pub fn busiest_first(&self, control: &Control) -> Result<Self> {
        room_for(16 * self.variables + 16 * self.clauses.len())?;
        let mut counts = vec![0u32; 2 * self.variables];
        self.clauses.items().iter().for_each(|lit| counts[lit.index()] += 1);
        let weight = |lit: &Lit| (u64::from(counts[lit.index()]) + 1) * (u64::from(counts[(!*lit).index()]) + 1);
        let mut order: Vec<&[Lit]> = self.clauses.iter().collect();
        order.sort_by_cached_key(|clause| {
            (clause.len(), Reverse(clause.iter().map(weight).fold(0, u64::saturating_add)))
        });
        let mut clauses = Lists::default();
        for (id, clause) in order.into_iter().enumerate() {
            control.check_at(id)?;
            clauses.push_list(clause.iter().copied())?;
            let places = clauses.places(id);
            clauses.items_mut()[places].sort_by_key(|lit| Reverse(weight(lit)));
        }
        Ok(Self { variables: self.variables, clauses })
    }

    /// For each literal, the clauses that hold it, among those that are `wanted`.
    pub fn occurrences(&self, wanted: impl Fn(&[Lit]) -> bool, control: &Control) -> Result<Lists<u32>> {
        Lists::gather(2 * self.variables, control, || {
            let clauses = self.clauses.iter().zip(0..).filter(|(clause, _)| wanted(clause));
            clauses.flat_map(|(clause, id)| clause.iter().map(move |lit| (lit.index(), id)))
        })
    }
}

/// The literal with this DIMACS number, if it is one and within the limit.
#[inline]
pub fn checked_literal(number: i64) -> Result<Lit> {
    if (1..=MAX_VARIABLE).contains(&number.unsigned_abs()) {
        Ok(Lit::from_dimacs(number as i32))
    } else {
        Err(bad_literal(number))
    }
}

#[cold]
fn bad_literal(number: i64) -> Error {
    Error::Input(match number {
        0 => "0 is not a literal; variables are numbered from 1".into(),
        _ => above_limit(number.unsigned_abs()),
    })
}

/// The message for a variable above [`MAX_VARIABLE`].
pub fn above_limit(variable: impl std::fmt::Display) -> String {
    format!("variable {variable} is above the variable limit of 2^26 = {MAX_VARIABLE}; renumber the variables")
}

#[cold]
fn too_large(what: &str) -> Error {
    Error::Input(format!("the formula is above the limit of 2^30 = {MAX_LITERALS} {what}"))
}
