//! From a model's text to its statistics.

use std::ops::Range;
use std::sync::Arc;

use super::built::Built;
use super::context::Context;
use super::kernel::Kernel;
use super::language::{Expr, parse};
use super::operators::{is_offset, sum};
use super::statistics::Statistics;
use super::term::Term;
use crate::error::{Result, refuse};
use crate::graph::Network;
use crate::words::{counted, listed};

impl Statistics {
    /// The statistics, with whole offset terms last, and their indices in the order asked for.
    pub fn new(
        terms: &[Expr],
        own: &[(String, Arc<dyn Term>)],
        context: &Context,
    ) -> Result<(Self, Vec<usize>)> {
        let (mut statistics, mut indices) = (Self::default(), vec![0..0; terms.len() + own.len()]);
        let mut order: Vec<usize> = (0..indices.len()).collect();
        order.sort_by_key(|&index| terms.get(index).is_some_and(is_offset));
        for index in order {
            let mut built = match index.checked_sub(terms.len()).map(|index| &own[index]) {
                Some((name, term)) => Built::from(Kernel::Other(term.clone())).named(name).signed(),
                None => sum(&terms[index], context)?,
            };
            for offset in built.list.iter_mut().filter(|offset| context.is_formula && offset.fixed.is_some())
            {
                offset.name = format!("offset({})", offset.name);
            }
            if built.needs_fixed_degrees {
                context.usage.borrow_mut().need_fixed_degrees.push(built.list[0].name.clone());
            }
            indices[index] = statistics.add(built);
        }
        statistics.usage = context.usage.take();
        let indices: Vec<usize> = indices.into_iter().flatten().collect();
        if let Some(coefficients) = context.offset_coef {
            statistics.hold_offsets(&indices, coefficients)?;
        }
        Ok((statistics, indices))
    }

    fn hold_offsets(&mut self, indices: &[usize], coefficients: &[f64]) -> Result<()> {
        let is_open = |index: &&usize| self.list[**index].fixed.is_some_and(f64::is_nan);
        let open: Vec<usize> = indices.iter().filter(is_open).copied().collect();
        if open.len() != coefficients.len() || coefficients.iter().any(|value| value.is_nan()) {
            let names: Vec<&str> = open.iter().map(|&index| self.list[index].name.as_str()).collect();
            let given = counted(coefficients.iter().filter(|value| !value.is_nan()).count(), "number");
            refuse!("--offset-coef has {given}, but the offsets that need one are: {}", listed(&names));
        }
        open.iter().zip(coefficients).for_each(|(&index, &value)| self.list[index].fixed = Some(value));
        Ok(())
    }

    /// Adds a term that names no covariate, and returns its statistics' indices.
    pub fn add_term(&mut self, term: &str, network: &Network) -> Result<Range<usize>> {
        Ok(self.add(sum(&parse(term)?, &Context::new(network, None))?))
    }
}
