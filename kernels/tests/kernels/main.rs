//! Holds every kernel, on every backend that this CPU has, to the scalar oracles.
//!
//! `LANEALIGN_TEST_ROUNDS=N` multiplies the number of seeded cases.

mod affine;
mod batch;
mod bounds;
mod bracket;
mod brute_force;
mod cases;
mod edit;
mod extension;
mod further;
mod sites;
mod ties;

use lanealign_kernels::{Backend, Engine};
use std::io::Write;

/// An engine for each vector backend of this CPU, and a 64-byte one on any x86-64. Tests keep them from case to case, so stale
/// scratch memory would show. `LANEALIGN_TEST_BACKEND` leaves just one, for slow emulators.
fn engines() -> Vec<Engine> {
    if let Ok(name) = std::env::var("LANEALIGN_TEST_BACKEND") {
        let named = Backend::available().find(|backend| backend.name() == name);
        return vec![named.and_then(Engine::new).expect("LANEALIGN_TEST_BACKEND is available")];
    }
    let engines =
        Backend::available().filter(|&backend| backend != Backend::Scalar).filter_map(Engine::new);
    #[cfg(feature = "wide-portable")]
    let engines = engines.chain([Engine::wide_portable()]);
    engines.collect()
}

#[test]
fn reports_the_backends_that_are_skipped() {
    for &backend in Backend::ALL {
        assert_eq!(Engine::new(backend).is_some(), backend.is_available());
        let tested = engines().iter().any(|engine| engine.backend() == backend);
        let status = match backend {
            _ if tested || backend == Backend::Scalar => "tested",
            _ if backend.is_available() => "SKIPPED, another was asked for",
            _ => "SKIPPED, this CPU lacks it",
        };
        // Written directly, because the test harness hides `eprintln!`.
        writeln!(std::io::stderr(), "backend {backend}: {status}").unwrap();
    }
    assert_eq!(Backend::Neon.is_available(), cfg!(target_arch = "aarch64"));
    assert!(!engines().is_empty());
}
