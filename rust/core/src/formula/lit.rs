//! Literals.

use std::fmt;
use std::ops::Not;

/// A variable, counted from 0, or its negation: twice the variable, plus 1 if negated.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    /// The literal that is true when `variable` has `value`.
    #[inline]
    pub fn new(variable: usize, value: bool) -> Self {
        Self((variable as u32) << 1 | u32::from(!value))
    }

    /// `number` must not be 0.
    #[inline]
    pub fn from_dimacs(number: i32) -> Self {
        Self::new(number.unsigned_abs() as usize - 1, number > 0)
    }

    /// The inverse of [`Self::index`].
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    /// The signed number, counted from 1.
    ///
    /// ```
    /// let lit = pyksat_core::Lit::new(2, false);
    /// assert_eq!((lit.dimacs(), (!lit).dimacs()), (-3, 3));
    /// ```
    pub fn dimacs(self) -> i32 {
        let number = self.variable() as i32 + 1;
        if self.is_positive() { number } else { -number }
    }

    /// Counted from 0.
    #[inline]
    pub fn variable(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Whether the literal is true when its variable is.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// The place of this literal in a table with two entries a variable.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// A number that sorts by `key` first, and holds this literal.
    #[inline]
    pub(crate) fn ranked(self, key: u32) -> u64 {
        u64::from(key) << 32 | u64::from(self.0)
    }

    /// The literal in a number of [`Self::ranked`].
    #[inline]
    pub(crate) fn of_rank(rank: u64) -> Self {
        Self(rank as u32)
    }

    /// The literal of the same sign on another variable.
    #[inline]
    pub fn on(self, variable: usize) -> Self {
        Self::new(variable, self.is_positive())
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.dimacs().fmt(out)
    }
}
