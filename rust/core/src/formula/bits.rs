//! One bit a variable: assignments and sets of variables.

use crate::Lit;

/// Bits past the stored ones read as 0, so memory follows the highest bit that was set.
#[derive(Clone, Debug, Default)]
pub struct Bits(Vec<u8>);

impl Bits {
    /// Bit `i` is bit `i % 8` of byte `i / 8`.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self(bytes.to_vec())
    }

    /// The inverse of [`Self::from_bytes`].
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// Whether a bit is set.
    #[inline]
    pub fn get(&self, index: usize) -> bool {
        self.0.get(index / 8).is_some_and(|byte| byte >> (index % 8) & 1 == 1)
    }

    /// Sets a bit.
    #[inline]
    pub fn insert(&mut self, index: usize) {
        if index / 8 >= self.0.len() {
            self.0.resize(index / 8 + 1, 0);
        }
        self.0[index / 8] |= 1 << (index % 8);
    }

    /// Clears a bit that has been set before.
    #[inline]
    pub fn remove(&mut self, index: usize) {
        self.0[index / 8] &= !(1 << (index % 8));
    }

    /// Whether this assignment makes `lit` true.
    #[inline]
    pub fn satisfies(&self, lit: Lit) -> bool {
        self.get(lit.variable()) == lit.is_positive()
    }

    /// The literal of `variable` that this assignment makes true.
    pub fn literal(&self, variable: usize) -> Lit {
        Lit::new(variable, self.get(variable))
    }

    /// The set bits, ascending.
    pub fn ones(&self) -> impl Iterator<Item = usize> {
        let occupied = self.0.iter().enumerate().filter(|(_, byte)| **byte != 0);
        occupied.flat_map(|(at, _)| 8 * at..8 * at + 8).filter(|&index| self.get(index))
    }

    /// A function that gives the number of set bits below a set bit, in constant time.
    pub fn ranks(&self) -> impl Fn(usize) -> usize {
        let count = |total: &mut u32, byte: &u8| Some(std::mem::replace(total, *total + byte.count_ones()));
        let before: Vec<u32> = self.0.iter().scan(0, count).collect();
        move |index| (before[index / 8] + (self.0[index / 8] & ((1 << (index % 8)) - 1)).count_ones()) as usize
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(values: I) -> Self {
        let mut bytes = Vec::new();
        for (index, value) in values.into_iter().enumerate() {
            if index % 8 == 0 {
                bytes.push(0);
            }
            bytes[index / 8] |= u8::from(value) << (index % 8);
        }
        Self(bytes)
    }
}
