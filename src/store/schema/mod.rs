//! What a checkpoint stores, as plain types apart from the live ones.
//!
//! The names in [`chain`] and [`record`] are the keys on disk, so they never change; `stored as live` ties one
//! to a live name that differs. A live field or variant that is not mirrored does not compile.
//!
//! To store more, add a variant, or a field that is an `Option`: an older checkpoint then reads as `None`.
//! Raise [`VERSION`] once for each release that does so.

mod chain;
mod mirror;
mod record;

pub(super) use chain::Chain;
pub(super) use mirror::Stored;

/// Format 2 adds to format 1 what is marked in the schema, and changes nothing.
pub(crate) const VERSION: u32 = 2;
