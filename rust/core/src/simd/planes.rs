//! Numbers held as bit planes: a word for each binary digit, with one number in each lane.

use super::word::Word;

/// Adds three bits in each lane, giving the sum bit and the carry.
#[inline(always)]
pub fn full_add<W: Word>(a: W, b: W, c: W) -> (W, W) {
    let odd = a ^ b;
    (odd ^ c, (a & b) | (odd & c))
}

/// Transposes a 64 by 64 bit matrix in each element: bit `j` of row `i` becomes bit `i` of row `j`.
#[inline(always)]
pub fn transpose<W: Word>(rows: &mut [W; 64]) {
    swap_blocks::<W, 32>(rows);
    swap_blocks::<W, 16>(rows);
    swap_blocks::<W, 8>(rows);
    swap_blocks::<W, 4>(rows);
    swap_blocks::<W, 2>(rows);
    swap_blocks::<W, 1>(rows);
}

#[inline(always)]
fn swap_blocks<W: Word, const SIZE: usize>(rows: &mut [W; 64]) {
    let low_columns = rows[0].splat(u64::MAX / ((1 << SIZE) + 1));
    for block in rows.chunks_exact_mut(2 * SIZE) {
        for row in 0..SIZE {
            let moved = (block[row].shift_right(SIZE as u32) ^ block[row + SIZE]) & low_columns;
            block[row] = block[row] ^ moved.shift_left(SIZE as u32);
            block[row + SIZE] = block[row + SIZE] ^ moved;
        }
    }
}
