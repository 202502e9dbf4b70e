//! What terms are built on, and what building them has used and noticed.

use std::cell::RefCell;
use std::sync::Arc;

use super::covariate::{Covariates, DyadValues};
use super::stratum::Stratum;
use crate::error::{Result, refuse};
use crate::graph::Network;

/// More statistics than this from one term is surely a column that was not meant as categories. The cost of a
/// fit grows with the cube of their number.
pub(super) const MOST_STATISTICS: usize = 500;

#[derive(Default)]
pub(crate) struct Usage {
    pub columns: Vec<String>,
    pub notices: Vec<String>,
    /// Where statnet would read the same text otherwise.
    pub warnings: Vec<String>,
    pub strata: Vec<Stratum>,
    /// The statistics that read the observed degrees, and so are right only while all degrees are fixed.
    pub need_fixed_degrees: Vec<String>,
    /// A code for each node, for each thing besides whole columns by which a term tells nodes apart.
    pub(super) partitions: Vec<Vec<u32>>,
    /// Whether two dyads can differ although their nodes are alike.
    pub(super) tells_dyads_apart: bool,
}

impl Usage {
    /// How much has been noted.
    pub(super) fn mark(&self) -> [usize; 4] {
        [self.columns.len(), self.notices.len(), self.warnings.len(), self.strata.len()]
    }

    /// Takes back the notes of a reading that failed.
    pub(super) fn forget_since(&mut self, [columns, notices, warnings, strata]: [usize; 4]) {
        self.columns.truncate(columns);
        self.notices.truncate(notices);
        self.warnings.truncate(warnings);
        self.strata.truncate(strata);
    }
}

pub(crate) struct Setting<'a> {
    pub network: &'a Network,
    pub(super) covariates: &'a dyn Covariates,
    /// Whether the text is a statnet formula, and not a list of this program's terms.
    pub(super) is_formula: bool,
    pub(super) usage: RefCell<Usage>,
}

impl<'a> Setting<'a> {
    /// For text in statnet's language.
    pub fn new(network: &'a Network, covariates: &'a dyn Covariates) -> Self {
        Self { network, covariates, is_formula: true, usage: RefCell::default() }
    }

    /// Returns whether this is the column's first use.
    pub(super) fn note_column(&self, name: &str) -> bool {
        let columns = &mut self.usage.borrow_mut().columns;
        let is_new = !columns.iter().any(|known| known == name);
        columns.extend(is_new.then(|| name.into()));
        is_new
    }

    pub(super) fn note_partition(&self, codes: Vec<u32>) {
        let partitions = &mut self.usage.borrow_mut().partitions;
        if !partitions.contains(&codes) {
            partitions.push(codes);
        }
    }

    pub(super) fn warn(&self, warning: String) {
        let warnings = &mut self.usage.borrow_mut().warnings;
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    pub(super) fn warn_of_fixed_decay(&self) {
        self.warn(
            "a gw term without `fixed` keeps its decay fixed here, but statnet estimates it; write fixed=TRUE or \
             fixed=FALSE, or use --formula".into(),
        );
    }

    /// Tells the samplers that the model cares about dyads within these groups. Returns their copy of the codes: a
    /// kernel that reads it finds in the cache what they have just read.
    pub(super) fn favour_groups(&self, codes: &[u32]) -> Arc<[u32]> {
        let codes = codes.into();
        self.usage.borrow_mut().strata.extend(Stratum::groups(&codes, self.network));
        codes
    }

    pub(super) fn covariate(&self, name: &str, upper_triangle: bool) -> Result<DyadValues> {
        let (values, notices) = self.covariates.find(name, upper_triangle)?;
        let mut usage = self.usage.borrow_mut();
        usage.notices.extend(notices);
        usage.tells_dyads_apart = true;
        let listed = values.nonzero().into_iter().map(|(tie, _)| tie).collect();
        usage.strata.extend(Stratum::listed(listed, values.0.clone()));
        Ok(values)
    }

    pub(super) fn check_width(statistics: usize) -> Result<()> {
        if statistics > MOST_STATISTICS {
            refuse!(
                "it would have {statistics} statistics, and the limit is {MOST_STATISTICS}; is the column numeric?"
            );
        }
        Ok(())
    }
}
