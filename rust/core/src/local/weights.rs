//! How a literal's weight falls with its break.

use crate::Cnf;

/// Balint and Schöning's `cb` for clauses of 3, 4, 5, 6 and 7 literals. Only 3 has an `eps`.
const PUBLISHED_CB: [f64; 5] = [2.06, 2.85, 3.7, 5.1, 5.4];
const PUBLISHED_EPS: f64 = 0.9;
/// Among short clauses, a long one's weights fall exponentially up to this break. Puzzles and
/// schedules need that, and their least breaks are rarely higher.
const STEEP_BREAKS: usize = 4;

/// A weight for each break. Breaks past the table count as its last.
#[derive(Clone)]
pub(super) struct Curve([f64; 256]);

impl Curve {
    fn new(cb: f64, eps: Option<f64>) -> Self {
        Self(std::array::from_fn(|breaks| {
            let weight = eps.map_or(cb.powi(-(breaks as i32)), |eps| (1.0 + breaks as f64 / eps).powf(-cb));
            weight.clamp(1e-200, 1e200)
        }))
    }

    /// This curve up to `STEEP_BREAKS`, and from there on with the slope of `tail`.
    fn ending_as(mut self, tail: &Self) -> Self {
        let scale = self.0[STEEP_BREAKS] / tail.0[STEEP_BREAKS];
        for (weight, tail) in self.0.iter_mut().zip(tail.0).skip(STEEP_BREAKS + 1) {
            *weight = scale * tail;
        }
        self
    }

    #[inline(always)]
    pub fn of(&self, breaks: u32) -> f64 {
        self.0[breaks.min(255) as usize]
    }
}

/// The curve for a false clause of up to three literals, and that for a longer one.
pub struct Weights(Box<[Curve; 2]>);

impl Weights {
    /// (eps + break)^-cb, or cb^-break without `eps`.
    pub fn new(cb: f64, eps: Option<f64>) -> Self {
        let curve = Curve::new(cb, eps);
        Self(Box::new([curve.clone(), curve]))
    }

    /// Balint and Schöning's weights for clauses of this length.
    pub fn published(length: usize) -> Self {
        Self::new(PUBLISHED_CB[class(length)], (length <= 3).then_some(PUBLISHED_EPS))
    }

    /// With what is not given taken from the published weights. `eps` asks for those of 3-CNF.
    pub fn chosen(cnf: &Cnf, cb: Option<f64>, eps: Option<f64>) -> Self {
        match (cb, eps) {
            (None, None) => Self::suited_to(cnf),
            (Some(cb), None) => Self::new(cb, (cnf.width() <= 3).then_some(PUBLISHED_EPS)),
            (_, Some(_)) => Self::new(cb.unwrap_or(PUBLISHED_CB[0]), eps),
        }
    }

    /// The published weights for the median length. If that is 3 or less, the longer clauses start
    /// with the longest one's, and go on as 3-CNF's.
    ///
    /// Many short clauses make breaks that differ by tens. An exponential weight then always takes
    /// the least, and the walk goes round in a circle.
    pub fn suited_to(cnf: &Cnf) -> Self {
        let mut counts = [0; PUBLISHED_CB.len()];
        cnf.clauses.iter().for_each(|clause| counts[class(clause.len())] += 1);
        let reaches_half = |class: &usize| 2 * counts[..=*class].iter().sum::<usize>() > cnf.clauses.len();
        let median = (0..counts.len()).find(reaches_half).unwrap_or(0);
        let mut weights = Self::published(3 + median);
        if median == 0 && cnf.width() > 3 {
            let [short, long] = &mut *weights.0;
            *long = Curve::new(PUBLISHED_CB[class(cnf.width())], None).ending_as(short);
        }
        weights
    }

    #[inline(always)]
    pub(super) fn for_length(&self, length: usize) -> &Curve {
        &self.0[usize::from(length > 3)]
    }
}

fn class(length: usize) -> usize {
    length.saturating_sub(3).min(PUBLISHED_CB.len() - 1)
}
