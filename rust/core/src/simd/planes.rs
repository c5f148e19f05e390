//! Numbers held as bit planes: a word for each binary digit, with one number in each lane.

use super::word::Word;

/// Adds three bits in each lane, giving the sum bit and the carry.
#[inline(always)]
pub fn full_add<W: Word>(a: W, b: W, c: W) -> (W, W) {
    let odd = a ^ b;
    (odd ^ c, (a & b) | (odd & c))
}

/// Adds one to the numbers of `lanes`, and returns the lanes that overflow.
#[inline(always)]
pub fn increment<W: Word>(planes: &mut [W], mut lanes: W) -> W {
    for plane in planes {
        (*plane, lanes) = (*plane ^ lanes, *plane & lanes);
    }
    lanes
}

/// Adds `2 * N` words to a plane, and returns the carries.
#[inline(always)]
pub fn halve<W: Word, const N: usize>(plane: &mut W, addends: &[W]) -> [W; N] {
    let mut carries = [*plane; N];
    for (at, carry) in carries.iter_mut().enumerate() {
        (*plane, *carry) = full_add(addends[2 * at], addends[2 * at + 1], *plane);
    }
    carries
}

/// The sum of the numbers in `lanes`, wrapping.
#[inline(always)]
pub fn sum_in_lanes<W: Word>(planes: &[W], lanes: W) -> u64 {
    let mut sums = lanes.splat(0);
    for &plane in planes.iter().rev() {
        sums = sums.plus(sums).plus((plane & lanes).count_in_elements());
    }
    sums.elements().into_iter().fold(0, u64::wrapping_add)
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
