//! Sets `cfg(cadical)` where the feature is on and the compiler can build CaDiCaL.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(cadical)");
    let is_msvc = std::env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|environment| environment == "msvc");
    if cfg!(feature = "cadical") && !is_msvc {
        println!("cargo::rustc-cfg=cadical");
    }
}
