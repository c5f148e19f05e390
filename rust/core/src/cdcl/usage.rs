//! Follows CaDiCaL's derivations, to learn which groups of the given clauses its refutation uses.

use std::collections::HashMap;
use std::rc::Rc;

use cadical_sys::ProofTracer;

use super::proof::ignore_other_events;
use crate::Bits;
use crate::search::blame::Groups;

/// A bit for each group. Clauses with the same set mostly share it.
type Set = Rc<[u64]>;

pub struct Usage {
    groups: std::vec::IntoIter<Option<u16>>,
    /// By group, the set of it alone.
    singles: Vec<Set>,
    /// By CaDiCaL's number, for each clause that rests on some group.
    sets: HashMap<i64, Set>,
    union: Vec<u64>,
    /// Those of the empty clause, once it is derived.
    pub used: Option<Bits>,
}

impl Usage {
    /// The solver must be given the clauses in the order of `groups`.
    pub fn new(groups: Groups) -> Self {
        let words = groups.count.div_ceil(64);
        let single = |group: usize| (0..words).map(|word| u64::from(word == group / 64) << (group % 64)).collect();
        Self {
            groups: groups.of_clause.into_iter(),
            singles: (0..groups.count).map(single).collect(),
            sets: HashMap::new(),
            union: vec![0; words],
            used: None,
        }
    }
}

impl ProofTracer for Usage {
    fn add_original_clause(&mut self, id: i64, _: bool, _: &[i32], _: bool) {
        if let Some(group) = self.groups.next().flatten() {
            self.sets.insert(id, self.singles[usize::from(group)].clone());
        }
    }

    fn add_derived_clause(&mut self, id: i64, _: bool, _: i32, clause: &[i32], antecedents: &[i64]) {
        self.union.fill(0);
        let mut last = None;
        for set in antecedents.iter().filter_map(|antecedent| self.sets.get(&antecedent.abs())) {
            self.union.iter_mut().zip(set.iter()).for_each(|(sum, word)| *sum |= word);
            last = Some(set);
        }
        if let Some(last) = last {
            let set = if **last == *self.union { last.clone() } else { self.union[..].into() };
            self.sets.insert(id, set);
        }
        if clause.is_empty() {
            let bytes: Vec<u8> = self.union.iter().flat_map(|word| word.to_le_bytes()).collect();
            self.used = Some(Bits::from_bytes(&bytes));
        }
    }

    fn delete_clause(&mut self, id: i64, _: bool, _: &[i32]) {
        self.sets.remove(&id);
    }

    ignore_other_events!();
}
