//! Model counting. Numbers cross as bytes, the least significant first.

use std::sync::Arc;

use pyksat_core::simd::Level;
use pyksat_core::{Bits, Control, Lit, Problem, Result, count};

use crate::packing::model_bytes;
use crate::record::{Kernel, Prepared, kernel, record};

kernel!(ModelCounter { projected: Vec<u8> });
record!(Share { cube: Vec<i32>, variables: Vec<u8>, projected: usize });
record!(CountRequest { share: Share, work: u64 });
record!(Layer { done: Vec<u8>, other_branch: Option<Share>, factor: Vec<u8>, waiting: Option<Share> });
record!(Counted { layers: Vec<Layer>, innermost: Option<Share>, nodes: u64, work: u64 });

impl Kernel for ModelCounter {
    fn build(&self, problem: Arc<Problem>, _: Level, control: &Control) -> Result<Prepared> {
        let counter = count::Counter::new(&problem.cnf, Bits::from_bytes(&self.projected), control)?;
        Ok(Prepared::new(move |CountRequest { share, work }: &CountRequest, control| {
            let cube: Vec<Lit> = share.cube.iter().map(|&number| problem.own(Lit::from_dimacs(number))).collect();
            let counted = counter.run(&cube, &Bits::from_bytes(&share.variables), *work, control)?;
            let share = |count::Share { cube, variables, projected }| Share {
                cube: cube.into_iter().map(|lit| problem.named(lit).dimacs()).collect(),
                variables: model_bytes(&variables),
                projected,
            };
            let layer = |layer: count::Layer| Layer {
                done: layer.done.to_bytes_le(),
                other_branch: layer.other_branch.map(share),
                factor: layer.factor.to_bytes_le(),
                waiting: layer.waiting.map(share),
            };
            let count::Counted { layers, innermost, nodes, work } = counted;
            Ok(Counted {
                layers: layers.into_iter().map(layer).collect(),
                innermost: innermost.map(share),
                nodes,
                work,
            })
        }))
    }
}
