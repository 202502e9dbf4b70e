//! The flags of the `[constraints]` table.

use clap::Args;

use super::values::{choice, override_with};
use crate::model::{Constraints, Fix};

#[derive(Args)]
pub(in crate::cli) struct ConstraintFlags {
    /// Condition on the observed degrees, out-degrees, in-degrees, or number of ties
    #[arg(long, value_name = "degrees|out-degrees|in-degrees|ties", value_parser = choice::<Fix>, help_heading = "Constraints")]
    fix: Option<Fix>,
    /// Constraints as statnet spells them, such as "~bd(maxout=4) + blockdiag('school')"
    #[arg(long = "constraints", value_name = "FORMULA", help_heading = "Constraints")]
    constraints_formula: Option<String>,
    /// No arc may be returned
    #[arg(long, help_heading = "Constraints")]
    no_reciprocity: bool,
    /// The column with each node's wave in a snowball sample
    #[arg(long, value_name = "COLUMN", help_heading = "Constraints")]
    waves: Option<String>,
    /// The column with each node's period; only arcs sent in the latest vary
    #[arg(long, value_name = "COLUMN", help_heading = "Constraints")]
    periods: Option<String>,
    /// The greatest degree; if directed, the greatest in-degree and out-degree alike
    #[arg(long, value_name = "N", help_heading = "Constraints")]
    max_degree: Option<u32>,
    /// The greatest out-degree
    #[arg(long, value_name = "N", help_heading = "Constraints")]
    max_out_degree: Option<u32>,
    /// The greatest in-degree
    #[arg(long, value_name = "N", help_heading = "Constraints")]
    max_in_degree: Option<u32>,
}

impl ConstraintFlags {
    pub fn apply(&self, constraints: &mut Constraints) {
        constraints.formula = self.constraints_formula.clone().or(constraints.formula.take());
        constraints.no_reciprocity |= self.no_reciprocity;
        override_with!(self => constraints; fix, waves, periods, max_degree, max_out_degree, max_in_degree);
    }
}
