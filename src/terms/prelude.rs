//! What the files that declare terms have in common.

pub(super) use std::sync::Arc;

pub(super) use super::arguments::{Arguments, Factor};
pub(super) use super::built::Built;
pub(super) use super::context::check_width;
pub(super) use super::curve::Curve;
pub(super) use super::declaration::{Family, term};
pub(super) use super::kernel::{Kernel, Quick, Report, Several};
pub(super) use super::language::{Value, number_text};
pub(super) use super::paths::Pairs;
pub(super) use super::side::*;
pub(super) use super::sums::*;
pub(super) use super::toggle::Toggle;
pub(super) use crate::error::{Result, refuse};
pub(super) use crate::graph::{BOTH, Graph, IN, Kind, MISSING, Nearby, OUT, Shape, Tracking, View, node_of};
