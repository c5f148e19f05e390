//! Models and lists of numbers as bytes, which Python stores and pickles cheaply.

use pyksat_core::Bits;

pub fn model_bytes(model: &Bits) -> Vec<u8> {
    model.bytes().to_vec()
}

pub fn pack(numbers: impl Iterator<Item = u32>) -> Vec<u8> {
    numbers.flat_map(u32::to_le_bytes).collect()
}

pub fn unpack(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.as_chunks().0.iter().map(|&number| u32::from_le_bytes(number))
}
