//! Keeps the environment from CaDiCaL.
//!
//! A new solver reads its options and the names of trace files from variables that start with `CADICAL`. Some values
//! abort the process, and others change a seeded run. It has no call that brings the defaults back.
#![allow(unsafe_code)]

use std::env;

/// Does `work` without those variables. Usually there are none, and then nothing is changed.
///
/// # Safety
///
/// If there are any, no other thread may use the environment meanwhile, except through `std::env` or within `work`.
pub unsafe fn without_its_variables<T>(work: impl FnOnce() -> T) -> T {
    let hidden: Vec<_> = env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"CADICAL")).collect();
    // SAFETY: the caller sees to it.
    hidden.iter().for_each(|(name, _)| unsafe { env::remove_var(name) });
    let value = work();
    // SAFETY: the same.
    hidden.iter().for_each(|(name, value)| unsafe { env::set_var(name, value) });
    value
}
