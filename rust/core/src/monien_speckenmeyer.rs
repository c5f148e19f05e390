//! Branching on a shortest clause, unless one of the branches is an autarky.
//!
//! Source: B. Monien and E. Speckenmeyer, "Solving satisfiability in less than 2^n steps", Discrete Applied
//! Mathematics 10, 1985.
//!
//! Branch i of a clause makes its literal i true, and those before it false. An assignment is *autark* if it satisfies
//! every clause that it touches. Then it loses no answer, and is the node's only branch. Else each branch shortens a
//! clause, so the next has k - 1 branches at most. A unit clause has one branch, and all of those are taken at once.

use crate::search::tree::{Outcome, Request};
use crate::{Cnf, Control, Lists, Lit, Live, Result, room_for};

/// A clause's state is its literals that are not false, plus this for each that is true.
const TRUE_LITERAL: u64 = 1 << 32;
/// No open clause has under two literals. So once a node has one of two, it looks at no more than these others.
const CANDIDATES: usize = 1024;
/// The rough nanoseconds of a node, and of each clause that it looks at.
const WORK_A_NODE: u64 = 60;
const WORK_A_VISIT: u64 = 2;

/// The node that these branches lead to from the root, and the later branches of those from the `floor` on.
#[derive(Default)]
pub struct Path {
    /// The number of each branch.
    pub branches: Vec<u32>,
    /// A depth.
    pub floor: usize,
}

/// The kernel of `monien-speckenmeyer`.
pub struct MonienSpeckenmeyer {
    /// Of equally short clauses it takes the first.
    cnf: Cnf,
    occurrences: Lists<u32>,
}

impl MonienSpeckenmeyer {
    /// Every clause must have two literals or more, and no variable twice.
    pub fn new(cnf: &Cnf, control: &Control) -> Result<Self> {
        let cnf = cnf.busiest_first(control)?;
        Ok(Self { occurrences: cnf.occurrences(|_| true, control)?, cnf })
    }

    /// Searches one piece of the tree. The outcome's `nodes` are its leaves.
    pub fn run(&self, request: &Request<Path>, control: &Control) -> Result<Outcome<Path>> {
        let (mut search, mut outcome, floor) = (Search::new(self)?, Outcome::default(), request.cube.floor);
        let mut is_consistent = true;
        for &branch in &request.cube.branches {
            control.check()?;
            assert!(is_consistent && search.open_node(), "a path has no leaf before its end");
            is_consistent = search.enter(branch as usize);
        }
        // Coming back to a piece must stay a small part of its work.
        let budget = search.work + request.work.max(4 * search.work);
        loop {
            control.check()?;
            if search.work > budget {
                outcome.rest = search.rest(floor, request.spare);
                break;
            }
            if is_consistent && search.open_node() {
                is_consistent = search.enter(0);
                continue;
            }
            outcome.nodes += 1;
            outcome.explored += search.stack.last().map_or(1.0, |node| node.share);
            if is_consistent {
                outcome.models.push(search.is_true.iter().step_by(2).copied().collect());
                break;
            }
            let Some(branch) = search.next_branch(floor) else { break };
            is_consistent = search.enter(branch);
        }
        control.advance(Live::Leaves, outcome.nodes);
        Ok(Outcome { work: search.work, ..outcome })
    }
}

struct Node {
    /// Its clause's free literals are those of `Search::literals` from here on.
    start: usize,
    /// The branch that is being searched, and the one past the last.
    branch: usize,
    end: usize,
    /// The lengths of these lists before any branch.
    trail: usize,
    shortened: usize,
    /// The first open clause, and the first open one's place in `Search::shortened`.
    first: usize,
    oldest: usize,
    /// Each branch's share of the tree.
    share: f64,
}

struct Search<'a> {
    kernel: &'a MonienSpeckenmeyer,
    /// By literal.
    is_true: Vec<bool>,
    /// By clause.
    states: Vec<u64>,
    trail: Vec<Lit>,
    /// Each clause that was open when it lost a literal, once for each.
    shortened: Vec<u32>,
    literals: Vec<Lit>,
    stack: Vec<Node>,
    work: u64,
}

impl<'a> Search<'a> {
    fn new(kernel: &'a MonienSpeckenmeyer) -> Result<Self> {
        let cnf = &kernel.cnf;
        room_for(64 * cnf.variables + 8 * cnf.clauses.len() + 8 * cnf.literals())?;
        Ok(Self {
            kernel,
            is_true: vec![false; 2 * cnf.variables],
            states: cnf.clauses.iter().map(|clause| clause.len() as u64).collect(),
            trail: Vec::new(),
            shortened: Vec::new(),
            literals: Vec::new(),
            stack: Vec::new(),
            work: cnf.clauses.len() as u64,
        })
    }

    /// Takes a shortest open clause as a new node. False if there is none, so that the assignment is a model.
    fn open_node(&mut self) -> bool {
        let (mut first, mut oldest) = self.stack.last().map_or((0, 0), |node| (node.first, node.oldest));
        let is_closed = |id: usize| self.states[id] >= TRUE_LITERAL;
        first += (first..self.states.len()).take_while(|&id| is_closed(id)).count();
        oldest += self.shortened[oldest..].iter().take_while(|&&id| is_closed(id as usize)).count();
        if first == self.states.len() {
            return false;
        }
        // The clauses are sorted by length, so of those that are whole only the first can be a shortest.
        let rank = |id: u32| self.states[id as usize].min(u32::MAX.into()) << 32 | u64::from(id);
        let mut best = rank(first as u32);
        for ids in self.shortened[oldest..].chunks(CANDIDATES) {
            best = ids.iter().map(|&id| rank(id)).fold(best, u64::min);
            self.work += ids.len() as u64;
            if best >> 32 == 2 {
                break;
            }
        }
        let id = best as u32;
        self.work += WORK_A_NODE;
        let (start, is_true) = (self.literals.len(), &self.is_true);
        self.literals.extend(self.kernel.cnf.clauses[id as usize].iter().filter(|&&lit| !is_true[(!lit).index()]));
        let length = self.literals.len() - start;
        let (branch, end) = self.autark_branch(start).map_or((0, length), |branch| (branch, branch + 1));
        let share = self.stack.last().map_or(1.0, |node| node.share) / (end - branch) as f64;
        self.stack.push(Node {
            start,
            branch,
            end,
            trail: self.trail.len(),
            shortened: self.shortened.len(),
            first,
            oldest,
            share,
        });
        true
    }

    fn autark_branch(&mut self, start: usize) -> Option<usize> {
        let Self { kernel, is_true, states, literals, .. } = self;
        let clause = &literals[start..];
        let found = (0..clause.len()).find(|&branch| {
            is_true[clause[branch].index()] = true;
            let is_satisfied = |&id: &u32| {
                states[id as usize] >= TRUE_LITERAL
                    || kernel.cnf.clauses[id as usize].iter().any(|lit| is_true[lit.index()])
            };
            let is_autark =
                assignment(clause, branch).all(|lit| kernel.occurrences[(!lit).index()].iter().all(is_satisfied));
            (is_true[clause[branch].index()], is_true[(!clause[branch]).index()]) = (false, true);
            is_autark
        });
        clause.iter().for_each(|&lit| is_true[(!lit).index()] = false);
        found
    }

    /// Takes this branch of the last node, or its autark one, and then the unit clauses. False on an empty clause.
    fn enter(&mut self, branch: usize) -> bool {
        let node = self.stack.last_mut().expect("a node");
        node.branch = node.branch.max(branch);
        let (start, branch, mut next) = (node.start, node.branch, node.shortened);
        for place in 0..=branch {
            let lit = self.literals[start + place];
            self.set(if place == branch { lit } else { !lit });
        }
        while let Some(&id) = self.shortened.get(next) {
            next += 1;
            match self.states[id as usize] {
                0 => return false,
                1 => {
                    let mut clause = self.kernel.cnf.clauses[id as usize].iter();
                    self.set(*clause.find(|&&lit| !self.is_true[(!lit).index()]).expect("a free literal"));
                }
                _ => {}
            }
        }
        true
    }

    fn set(&mut self, lit: Lit) {
        let [own, opposite] = [lit, !lit].map(|lit| &self.kernel.occurrences[lit.index()]);
        self.is_true[lit.index()] = true;
        self.trail.push(lit);
        self.work += WORK_A_VISIT * (own.len() + opposite.len()) as u64;
        own.iter().for_each(|&id| self.states[id as usize] += TRUE_LITERAL);
        // Every clause is written, and only an open one is kept. That needs no branch.
        let mut length = self.shortened.len();
        self.shortened.extend(opposite);
        for &id in opposite {
            self.states[id as usize] -= 1;
            self.shortened[length] = id;
            length += usize::from(self.states[id as usize] < TRUE_LITERAL);
        }
        self.shortened.truncate(length);
    }

    /// Goes back to the last node from `floor` on that has another branch, and gives that.
    fn next_branch(&mut self, floor: usize) -> Option<usize> {
        let depth = (floor..self.stack.len()).rfind(|&depth| self.stack[depth].branch + 1 < self.stack[depth].end)?;
        self.stack.truncate(depth + 1);
        let node = &self.stack[depth];
        for lit in self.trail.drain(node.trail..) {
            self.is_true[lit.index()] = false;
            self.kernel.occurrences[lit.index()].iter().for_each(|&id| self.states[id as usize] -= TRUE_LITERAL);
            self.kernel.occurrences[(!lit).index()].iter().for_each(|&id| self.states[id as usize] += 1);
        }
        self.shortened.truncate(node.shortened);
        self.literals.truncate(node.start + node.end);
        Some(node.branch + 1)
    }

    /// What is left, in the order of the search. The later branches of up to `spare` high nodes are pieces of their own.
    fn rest(&self, floor: usize, spare: usize) -> Vec<Path> {
        let branches: Vec<u32> = self.stack.iter().map(|node| node.branch as u32).collect();
        let open = (floor..branches.len()).filter(|&depth| self.stack[depth].branch + 1 < self.stack[depth].end);
        let later = |floor: usize| Path { branches: [&branches[..floor], &[branches[floor] + 1]].concat(), floor };
        let mut rest: Vec<Path> = open.take(spare).map(later).collect();
        rest.push(Path { floor: rest.last().map_or(floor, |path| path.floor + 1), branches });
        rest.reverse();
        rest
    }
}

fn assignment(clause: &[Lit], branch: usize) -> impl Iterator<Item = Lit> {
    clause[..branch].iter().map(|&lit| !lit).chain([clause[branch]])
}
