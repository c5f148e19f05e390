//! How a literal's weight falls with its break.

/// The weight of a literal, by its break. Breaks past the table count as its last.
pub struct Weights([f64; 256]);

impl Weights {
    /// (eps + break)^-cb, or cb^-break without `eps`.
    pub fn new(cb: f64, eps: Option<f64>) -> Self {
        Self(std::array::from_fn(|breaks| {
            let weight = eps.map_or(cb.powi(-(breaks as i32)), |eps| (1.0 + breaks as f64 / eps).powf(-cb));
            weight.clamp(1e-200, 1e200)
        }))
    }

    /// Balint and Schöning's weights for clauses of this length.
    pub fn published(width: usize) -> Self {
        let (cb, eps) = Self::published_constants(width);
        Self::new(cb, eps)
    }

    /// Their `cb` and `eps`.
    pub fn published_constants(width: usize) -> (f64, Option<f64>) {
        match width {
            ..=3 => (2.06, Some(0.9)),
            4 => (2.85, None),
            5 => (3.7, None),
            6 => (5.1, None),
            _ => (5.4, None),
        }
    }

    #[inline(always)]
    pub(super) fn of(&self, breaks: u32) -> f64 {
        self.0[breaks.min(255) as usize]
    }
}
