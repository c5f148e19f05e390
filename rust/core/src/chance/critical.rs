//! What PPZ's way to one model depends on.
//!
//! A try ends in the model z exactly if each of its guesses agrees with z. So that chance is the mean, over the orders,
//! of the product of those guesses' chances. On the way to z, only a *critical* clause can force a variable: one in
//! which z makes a single literal true. It is a rule that sets its *head* once all variables of its *body* are set.

use crate::{Bits, Control, Lists, Problem, Result, room_for};

/// The critical clauses of a model, on the variables that the formula's unit clauses leave free.
pub struct Critical {
    /// For each variable: the chance that its guess agrees with the model, and its rate.
    pub(super) chances: Vec<f64>,
    pub(super) rates: Vec<f64>,
    /// For each rule. They are sorted by their heads.
    pub(super) heads: Vec<u32>,
    pub(super) bodies: Lists<u32>,
    /// Whether a unit is propagated at once. Else it waits for its variable's turn.
    pub(super) eager: bool,
}

impl Critical {
    /// `model` must be one.
    pub fn new(problem: &Problem, model: &Bits, eager: bool, control: &Control) -> Result<Self> {
        let Problem { cnf, draws, .. } = problem;
        assert!(cnf.is_model(model), "a model failed its check");
        room_for(64 * cnf.clauses.len() + 4 * cnf.literals())?;
        let mut rules: Vec<(usize, Vec<usize>)> = Vec::new();
        for clause in cnf.clauses.iter() {
            if let [head] = clause.iter().filter(|&&lit| model.satisfies(lit)).collect::<Vec<_>>()[..] {
                rules.push((
                    head.variable(),
                    clause.iter().filter(|&lit| lit != head).map(|lit| lit.variable()).collect(),
                ));
            }
        }
        // A try begins with the unit clauses propagated.
        let mut is_free = vec![true; cnf.variables];
        while rules.iter().any(|(_, body)| body.is_empty()) {
            control.check()?;
            rules.iter().filter(|(_, body)| body.is_empty()).for_each(|&(head, _)| is_free[head] = false);
            rules.retain(|&(head, _)| is_free[head]);
            rules.iter_mut().for_each(|(_, body)| body.retain(|&variable| is_free[variable]));
        }
        rules.sort_unstable();
        rules.dedup();
        let free: Vec<usize> = (0..cnf.variables).filter(|&variable| is_free[variable]).collect();
        let number = |variable: &usize| free.binary_search(variable).expect("a free variable") as u32;
        let mut bodies = Lists::default();
        rules.iter().try_for_each(|(_, body)| bodies.push_list(body.iter().map(number)))?;
        Ok(Self {
            chances: free.iter().map(|&variable| draws.chance(model.literal(variable))).collect(),
            rates: free.iter().map(|&variable| draws.rate(variable)).collect(),
            heads: rules.iter().map(|(head, _)| number(head)).collect(),
            bodies,
            eager,
        })
    }

    pub(super) fn variables(&self) -> usize {
        self.chances.len()
    }

    /// For each variable, the number and the head of each rule that has it in its body.
    pub(super) fn uses(&self, control: &Control) -> Result<Lists<(u32, u32)>> {
        Lists::gather(self.variables(), control, || {
            let rules = self.bodies.iter().zip(&self.heads).zip(0..);
            rules.flat_map(|((body, &head), rule)| body.iter().map(move |&variable| (variable as usize, (rule, head))))
        })
    }
}
