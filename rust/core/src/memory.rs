//! Asking for memory before it is taken.

use crate::Result;

/// Fails unless `bytes` can be allocated now.
///
/// A failed allocation aborts the process, so each step whose memory follows the input asks first.
pub fn room_for(bytes: usize) -> Result<()> {
    if bytes > 1 << 20 {
        let mut probe = Vec::<u8>::new();
        probe.try_reserve_exact(bytes)?;
        std::hint::black_box(&probe);
    }
    Ok(())
}
