//! What the files that declare terms have in common.

pub(super) use std::sync::Arc;

pub(super) use super::arguments::{Arguments, Factor};
pub(super) use super::built::Built;
pub(super) use super::context::Context;
pub(super) use super::curve::Curve;
pub(super) use super::declaration::*;
pub(super) use super::kernel::{Kernel, Quick};
pub(super) use super::language::{Value, number_text};
pub(super) use super::paths::Pairs;
pub(super) use super::sums::*;
pub(super) use crate::error::{Result, refuse};
pub(super) use crate::graph::{Graph, Kind, MISSING, Shape, Tracking, View};
