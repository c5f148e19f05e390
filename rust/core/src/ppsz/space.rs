//! The sample space Omega(n, w, L): places of L bits for n variables, any w of them independent.
//!
//! Source: D. Rolf, "Derandomization of PPSZ for Unique-k-SAT", SAT 2005, after Alon, Babai and
//! Itai. Each of the L bit columns is a word of the dual of a BCH code: a sum of the code's parity
//! checks, of which any w columns are linearly independent.
//!
//! The checks are reduced to a basis, so each member has one index. Where there would be as many
//! checks as variables, or too many to reduce, the space holds every vector of places.

use crate::search::scramble;
use crate::{Control, Result, room_for};

/// The word operations that reducing the checks may take.
const MAX_REDUCTION: usize = 1 << 31;

/// A set of orders of the variables, each with a number.
pub struct SampleSpace {
    variables: usize,
    precision: usize,
    /// Rows of one bit a variable. `None` stands for the identity matrix.
    checks: Option<Vec<Vec<u64>>>,
}

impl SampleSpace {
    /// `precision` is at most 32.
    pub fn new(variables: usize, independence: usize, precision: usize, control: &Control) -> Result<Self> {
        // A check of all ones adds one to the independence, and frees the field's zero for use.
        let (powers, extended) = (independence / 2, independence % 2);
        let degree = (variables + 1 - extended).next_power_of_two().ilog2().max(1);
        let (rows, words) = (powers.saturating_mul(degree as usize).saturating_add(extended), variables.div_ceil(64));
        if rows >= variables || (rows * rows).saturating_mul(words) > MAX_REDUCTION {
            return Ok(Self { variables, precision, checks: None });
        }
        room_for(8 * rows * words)?;
        let field = Field::new(degree);
        let mut checks = vec![vec![0u64; words]; rows];
        for variable in 0..variables {
            control.check()?;
            let element = (variable + 1 - extended) as u64;
            let square = field.times(element, element);
            let odd_powers = std::iter::successors(Some(element), |&power| Some(field.times(power, square)));
            let bits = odd_powers.take(powers).flat_map(|power| (0..degree).map(move |bit| power >> bit & 1));
            for (check, bit) in checks.iter_mut().zip(bits.chain([1])) {
                check[variable / 64] |= bit << (variable % 64);
            }
        }
        Ok(Self { variables, precision, checks: Some(basis(checks, control)?) })
    }

    /// The space has 2 to this power members.
    pub fn log2_size(&self) -> usize {
        self.precision * self.rank()
    }

    fn rank(&self) -> usize {
        self.checks.as_ref().map_or(self.variables, Vec::len)
    }

    /// The member whose number has the 64-bit digits `index`, lowest first. Neighbours differ widely.
    pub fn places(&self, index: &[u64]) -> Vec<u32> {
        let digit = |place: usize| index.get(place).copied().unwrap_or(0);
        let low = scramble(digit(0), self.log2_size().clamp(1, 64) as u32);
        let high = (1..self.log2_size().div_ceil(64))
            .map(|place| digit(place) ^ scramble(low ^ scramble(place as u64, 64), 64));
        let seed: Vec<u64> = std::iter::once(low).chain(high).collect();
        let bit = |words: &[u64], at: usize| (words[at / 64] >> (at % 64) & 1) as u32;
        let mut places = vec![0; self.variables];
        for first in (0..self.precision).map(|column| column * self.rank()) {
            let mut sum = vec![0; self.variables.div_ceil(64)];
            for (row, check) in self.checks.iter().flatten().enumerate() {
                if bit(&seed, first + row) == 1 {
                    add(&mut sum, check);
                }
            }
            let (column, offset) = if self.checks.is_some() { (&sum, 0) } else { (&seed, first) };
            places.iter_mut().enumerate().for_each(|(at, place)| *place = *place << 1 | bit(column, offset + at));
        }
        places
    }

    /// The variables by place, ties by number.
    pub fn order(&self, index: &[u64]) -> Vec<u32> {
        let places = self.places(index);
        let mut order: Vec<u32> = (0..self.variables as u32).collect();
        order.sort_by_key(|&variable| places[variable as usize]);
        order
    }
}

fn add(sum: &mut [u64], row: &[u64]) {
    sum.iter_mut().zip(row).for_each(|(sum, word)| *sum ^= word);
}

/// Gaussian elimination over GF(2).
fn basis(mut rows: Vec<Vec<u64>>, control: &Control) -> Result<Vec<Vec<u64>>> {
    let mut basis = Vec::new();
    while let Some(row) = rows.pop() {
        control.check()?;
        if let Some(word) = row.iter().position(|&word| word != 0) {
            let pivot = 1 << row[word].trailing_zeros();
            rows.iter_mut().filter(|other| other[word] & pivot != 0).for_each(|other| add(other, &row));
            basis.push(row);
        }
    }
    Ok(basis)
}

/// GF(2^degree), as polynomials over GF(2) modulo the first irreducible one.
struct Field {
    modulus: u64,
}

impl Field {
    fn new(degree: u32) -> Self {
        let has_factor = |candidate| (2..2 << (degree / 2)).any(|divisor| remainder(candidate, divisor) == 0);
        Self { modulus: (1 << degree..).find(|&candidate| !has_factor(candidate)).expect("every degree has one") }
    }

    fn times(&self, a: u64, b: u64) -> u64 {
        let product = (0..self.modulus.ilog2()).fold(0, |sum, bit| sum ^ ((a << bit) * (b >> bit & 1)));
        remainder(product, self.modulus)
    }
}

fn remainder(mut polynomial: u64, divisor: u64) -> u64 {
    while polynomial >> divisor.ilog2() != 0 {
        polynomial ^= divisor << (polynomial.ilog2() - divisor.ilog2());
    }
    polynomial
}
