//! Chooses vector code at run time, so that one binary runs on any processor.

/// Runs `work`, compiled for the widest vector instructions that this processor has.
///
/// Only code that is inlined into `work` gets them, so mark it and all it calls `#[inline(always)]`.
#[inline(always)]
pub fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    // The `FnOnce` bound matters: a closure of another kind is called through a shim without them.
    pulp::Arch::new().dispatch(work)
}
