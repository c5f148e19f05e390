//! An order of the variables that changes one variable at a time, and knows what its guesses cost.

/// Each variable has a *place*, a positive number, and the order is that of the places.
pub trait Order {
    /// The sum of the costs of the variables that are guessed.
    fn cost(&self) -> f64;

    /// Whether the variable is guessed in this order.
    fn is_guessed(&self, variable: usize) -> bool;

    /// Gives the variable another place, unless that raises the cost by more than `allowance`.
    fn try_move(&mut self, variable: usize, place: f64, allowance: f64);

    /// The rough nanoseconds of the moves so far.
    fn work(&self) -> u64;
}
