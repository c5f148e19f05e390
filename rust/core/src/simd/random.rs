//! Random bits for every lane.

use super::word::{MAX_ELEMENTS, Word};
use crate::Random;

/// Doty-Humphrey's SFC64 generator, one in each element. It needs no multiplication, and an
/// element's stream does not depend on the width of the word.
#[derive(Clone, Copy)]
pub struct RandomWords<W> {
    state: [W; 3],
    counter: W,
}

impl<W: Word> RandomWords<W> {
    /// Takes three numbers an element from `random`, in the order of the elements.
    #[inline(always)]
    pub fn new(zero: W, random: &mut Random) -> Self {
        let mut seeds = [[0; MAX_ELEMENTS]; 3];
        for element in 0..W::ELEMENTS {
            seeds.iter_mut().for_each(|seed| seed[element] = random.word());
        }
        Self { state: [zero.load(&seeds[0]), zero.load(&seeds[1]), zero.load(&seeds[2])], counter: zero }
    }

    /// A random bit in each lane.
    #[inline(always)]
    pub fn word(&mut self) -> W {
        let [a, b, c] = self.state;
        let result = a.plus(b).plus(self.counter);
        self.counter = self.counter.plus(a.splat(1));
        self.state =
            [b ^ b.shift_right(11), c.plus(c.shift_left(3)), (c.shift_left(24) | c.shift_right(40)).plus(result)];
        result
    }

    /// Puts each lane in at most one of `positions`, each as likely, and returns those it placed.
    #[inline(always)]
    pub fn scatter(&mut self, positions: &mut [W]) -> W {
        let mut placed = positions[0].splat(!0);
        positions[0] = placed;
        let mut filled = 1;
        while filled < positions.len() {
            let bit = self.word();
            for low in 0..filled {
                let moved = positions[low] & bit;
                positions[low] = positions[low] ^ moved;
                match positions.get_mut(filled + low) {
                    Some(high) => *high = moved,
                    None => placed = placed ^ moved,
                }
            }
            filled *= 2;
        }
        placed
    }
}
