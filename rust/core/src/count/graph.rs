//! All that a finished count has found, as a graph. Each node stands for a set of models of some variables.
//!
//! One pass from the root gives every variable's share of the models. One path down gives a uniform model.

use num_bigint::BigUint;

use super::table::{SmallClause, Table, Truth};
use crate::{Control, Lists, Lit, Random, Result, room_for};

/// A node's number is above those of its parts.
pub type Node = u32;
/// The node without a model.
pub const NOTHING: Node = 0;
/// The node with one model, of no variables.
pub const ANYTHING: Node = 1;
/// The base of a count's digits.
const DIGIT: f64 = (1u64 << 32) as f64;

#[derive(Clone, Copy)]
enum Kind {
    /// The `lits` are true, the `variables` are free, and each of the `parts` has one of its models.
    Branch,
    /// The models of either of two `parts`, which have none in common.
    Choice,
    /// One of the `lits` at least is true.
    Clause,
    /// The models of some `clauses` on a few `variables`. It has this many hidden variables too.
    Table(u8),
}

/// Each list has an entry for every node.
#[derive(Default)]
pub struct Graph {
    kinds: Vec<Kind>,
    /// In digits of 32 bits.
    counts: Lists<u32>,
    lits: Lists<Lit>,
    variables: Lists<u32>,
    parts: Lists<Node>,
    clauses: Lists<SmallClause>,
}

impl Graph {
    pub fn new() -> Result<Self> {
        let mut this = Self::default();
        this.close(Kind::Branch, &BigUint::ZERO)?;
        this.close(Kind::Branch, &BigUint::from(1u8))?;
        Ok(this)
    }

    pub fn bytes(&self) -> usize {
        let lists = [&self.counts, &self.variables, &self.parts].map(|lists| lists.items().len());
        let items = lists.iter().sum::<usize>() + self.lits.items().len() + self.clauses.items().len();
        4 * items + (5 * 4 + size_of::<Kind>()) * self.kinds.len()
    }

    pub fn count(&self, node: Node) -> BigUint {
        BigUint::from_slice(&self.counts[node as usize])
    }

    pub fn add_branch(
        &mut self,
        count: &BigUint,
        mut lits: impl Iterator<Item = Lit>,
        variables: &[u32],
        parts: &[Node],
    ) -> Result<Node> {
        if *count == BigUint::ZERO {
            return Ok(NOTHING);
        }
        lits.try_for_each(|lit| self.lits.push(lit))?;
        variables.iter().try_for_each(|&variable| self.variables.push(variable))?;
        parts.iter().filter(|&&part| part != ANYTHING).try_for_each(|&part| self.parts.push(part))?;
        if self.lits.open_len() + self.variables.open_len() + self.parts.open_len() == 0 {
            return Ok(ANYTHING);
        }
        self.close(Kind::Branch, count)
    }

    pub fn add_choice(&mut self, count: &BigUint, branches: [Node; 2]) -> Result<Node> {
        if let [NOTHING, only] | [only, NOTHING] = branches {
            return Ok(only);
        }
        branches.into_iter().try_for_each(|branch| self.parts.push(branch))?;
        self.close(Kind::Choice, count)
    }

    pub fn add_clause(&mut self, count: &BigUint, mut lits: impl Iterator<Item = Lit>) -> Result<Node> {
        lits.try_for_each(|lit| self.lits.push(lit))?;
        self.close(Kind::Clause, count)
    }

    /// For the component that `table` has just counted.
    pub fn add_table(&mut self, count: &BigUint, table: &Table) -> Result<Node> {
        if *count == BigUint::ZERO || table.projected.is_empty() {
            return Ok(if *count == BigUint::ZERO { NOTHING } else { ANYTHING });
        }
        table.projected.iter().try_for_each(|&variable| self.variables.push(variable))?;
        table.clauses.iter().try_for_each(|&clause| self.clauses.push(clause))?;
        self.close(Kind::Table(table.hidden as u8), count)
    }

    fn close(&mut self, kind: Kind, count: &BigUint) -> Result<Node> {
        self.counts.push_list(count.iter_u32_digits())?;
        self.lits.close()?;
        self.variables.close()?;
        self.parts.close()?;
        self.clauses.close()?;
        crate::memory::reserve(&mut self.kinds, 1)?;
        self.kinds.push(kind);
        Ok(self.kinds.len() as Node - 1)
    }

    /// By variable, the share of the root's models in which it is true. That is NaN for a variable in no node.
    pub fn marginals(&self, root: Node, variables: usize, control: &Control) -> Result<Vec<f64>> {
        room_for(8 * self.kinds.len() + 24 * variables)?;
        // The share of all models that passes through each node, and that has each literal.
        let (mut flows, mut shares) = (vec![0.0; self.kinds.len()], vec![0.0; 2 * variables]);
        let mut truth = Truth::default();
        flows[root as usize] = 1.0;
        for node in (0..=root as usize).rev() {
            control.check_at(node)?;
            let (flow, lits, variables, parts) =
                (flows[node], &self.lits[node], &self.variables[node], &self.parts[node]);
            let mut add = |lit: Lit, share: f64| {
                shares[lit.index()] += flow * share;
                shares[(!lit).index()] += flow * (1.0 - share);
            };
            match self.kinds[node] {
                Kind::Branch => {
                    lits.iter().for_each(|&lit| add(lit, 1.0));
                    variables.iter().for_each(|&variable| add(Lit::new(variable as usize, true), 0.5));
                    parts.iter().for_each(|&part| flows[part as usize] += flow);
                }
                Kind::Choice => {
                    parts.iter().for_each(|&part| flows[part as usize] += flow * self.ratio(part as usize, node));
                }
                Kind::Clause => lits.iter().for_each(|&lit| add(lit, 0.5 / (1.0 - (-(lits.len() as f64)).exp2()))),
                Kind::Table(hidden) => {
                    truth.fill(&self.clauses[node], hidden.into(), variables.len());
                    let models = f64::from(self.counts[node][0]);
                    for (&variable, count) in variables.iter().zip(truth.models_with_each()) {
                        add(Lit::new(variable as usize, true), f64::from(count) / models);
                    }
                }
            }
        }
        // Dividing by the sum, which is 1 but for rounding, gives exactly 0 or 1 in the backbone.
        let share = |lit: Lit| shares[lit.index()] / (shares[lit.index()] + shares[(!lit).index()]);
        Ok((0..variables).map(|variable| share(Lit::new(variable, true))).collect())
    }

    /// The count of `part` over that of `whole`, from the first three digits of each.
    fn ratio(&self, part: usize, whole: usize) -> f64 {
        let [part, whole] = [&self.counts[part], &self.counts[whole]];
        let leading = |digits: &[u32]| {
            digits
                .iter()
                .rev()
                .zip([1.0, DIGIT, DIGIT * DIGIT])
                .map(|(&digit, unit)| f64::from(digit) / unit)
                .sum::<f64>()
        };
        leading(part) / leading(whole) * DIGIT.powi(part.len() as i32 - whole.len() as i32)
    }

    /// Gives `set` the literals of a model, which has exactly the same chance as any other.
    pub fn draw(&self, root: Node, random: &mut Random, mut set: impl FnMut(Lit)) {
        let (mut waiting, mut truth) = (vec![root], Truth::default());
        while let Some(node) = waiting.pop() {
            let at = node as usize;
            let (lits, variables, parts) = (&self.lits[at], &self.variables[at], &self.parts[at]);
            match self.kinds[at] {
                Kind::Branch => {
                    lits.iter().for_each(|&lit| set(lit));
                    variables.iter().for_each(|&variable| set(Lit::new(variable as usize, random.word() & 1 == 1)));
                    waiting.extend(parts);
                }
                Kind::Choice => {
                    waiting.push(parts[usize::from(below(&self.count(node), random) >= self.count(parts[0]))])
                }
                Kind::Clause => {
                    let values = below(&self.count(node), random) + 1u8;
                    lits.iter().zip(0..).for_each(|(&lit, place)| set(if values.bit(place) { lit } else { !lit }));
                }
                Kind::Table(hidden) => {
                    truth.fill(&self.clauses[at], hidden.into(), variables.len());
                    let values = truth.model(below(&self.count(node), random).try_into().expect("a small count"));
                    for (place, &variable) in variables.iter().enumerate() {
                        set(Lit::new(variable as usize, values >> place & 1 == 1));
                    }
                }
            }
        }
    }
}

/// An exactly uniform number below `bound`.
fn below(bound: &BigUint, random: &mut Random) -> BigUint {
    let digits = bound.bits().div_ceil(32);
    loop {
        let number = BigUint::new((0..digits).map(|_| random.word() as u32).collect()) >> (32 * digits - bound.bits());
        if number < *bound {
            return number;
        }
    }
}
