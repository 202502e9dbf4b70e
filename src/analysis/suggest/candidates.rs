//! The terms that are tried.
//!
//! Far from the fitted model a score test favours the term with the heaviest tail, and such terms make
//! models degenerate. So plain counts of stars and triangles are never tried, and a refinement of closure
//! or reciprocity is tried only once the model has that effect.

use std::ops::Range;

use crate::analysis::columns::{Roles, columns};
use crate::graph::{Column, Graph, Kind, Tie};
use crate::model::{Fix, Model};
use crate::terms::Statistics;
use crate::terms::language::quoted;
use crate::words::{counted, listed};

const MOST_COLUMNS: usize = 100;
/// A term for each category makes no small model beyond this.
const MOST_LEVELS: usize = 20;
/// Terms over all pairs with a shared partner take a step for each two-path. So many for each tie cost about as much
/// as the proposals between two samples of a confirmed fit; and the second figure, of an unconfirmed one.
const TWO_PATHS_PER_TIE: [f64; 2] = [300.0, 15.0];
const FEW_TWO_PATHS: f64 = 1e6;

/// Where terms are tried, and which. In a term, `{}` stands for a column.
type Trial = (fn(&Facts) -> bool, &'static str);

/// What is known of the model and, if terms of a column are wanted, of that column.
#[derive(Clone, Copy, Default)]
struct Facts {
    few_two_paths: bool,
    closure: bool,
    reciprocity: bool,
    fixed_degrees: bool,
    roles: Roles,
    levels: usize,
}

const DIRECTED: &[Trial] = &[
    (|_| true, "Arc Reciprocity AltInStars(2) AltOutStars(2) AltKTrianglesT(2) AltKTrianglesC(2)"),
    (|_| true, "Isolates Sink Source"),
    (|has| has.few_two_paths, "AltTwoPathsT(2) AltTwoPathsD(2) AltTwoPathsU(2)"),
    (|has| has.closure, "AltKTrianglesT(1) AltKTrianglesT(8) AltKTrianglesT(32)"),
    (|has| has.closure, "AltKTrianglesD(2) AltKTrianglesU(2)"),
    (|has| has.fixed_degrees, ASSORTATIVITY),
    (|has| has.fixed_degrees && has.closure, CLUSTERING),
    (|has| has.fixed_degrees && has.reciprocity, "ReciprocityByDegree"),
    (|has| has.roles.binary, "Sender({}) Receiver({})"),
    INTERACTION,
    (|has| has.roles.category, "Matching({})"),
    (|has| has.roles.category && has.reciprocity, "MatchingReciprocity({})"),
    (has_few_categories, "nodeofactor({}) nodeifactor({})"),
    (|has| has.roles.quantity, "Diff({}) ContinuousSender({}) ContinuousReceiver({})"),
];

const UNDIRECTED: &[Trial] = &[
    (|_| true, "Edge AltStars(2) AltKTriangles(2) Isolates"),
    (|has| has.few_two_paths, "AltTwoPaths(2)"),
    (|has| has.closure, "AltKTriangles(1) AltKTriangles(8) AltKTriangles(32)"),
    (|has| has.fixed_degrees, ASSORTATIVITY),
    (|has| has.fixed_degrees && has.closure, CLUSTERING),
    (|has| has.roles.binary, "Activity({})"),
    INTERACTION,
    (|has| has.roles.category, "Matching({})"),
    (has_few_categories, "nodefactor({})"),
    (|has| has.roles.quantity, "Diff({}) Sum({})"),
];

const TWO_MODE: &[Trial] = &[
    (|_| true, "Edge BipartiteAltStarsA(2) BipartiteAltStarsB(2) BipartiteIsolatesA BipartiteIsolatesB"),
    (|has| has.few_two_paths, "BipartiteAltKCyclesA(2) BipartiteAltKCyclesB(2)"),
    (|has| has.roles.binary, "BipartiteActivityA({}) BipartiteActivityB({})"),
    INTERACTION,
    (|has| has.roles.category, "Matching({})"),
    (|has| has.roles.category && has.few_two_paths, TWO_PATH_MATCHING),
    (has_few_categories, "b1factor({}) b2factor({})"),
    (|has| has.roles.quantity, "Diff({}) BipartiteContinuousActivityA({}) BipartiteContinuousActivityB({})"),
];

const ASSORTATIVITY: &str = "Assortativity LogAssortativity LogDegreeDiff";
const CLUSTERING: &str = "LocalClustering AltLocalClustering(2) AltKTrianglesByDegree(2)";
const TWO_PATH_MATCHING: &str = "BipartiteTwoPathMatchingA({}) BipartiteTwoPathMatchingB({})";
/// With the degrees fixed, it is `Matching` under a less telling name.
const INTERACTION: Trial = (|has| has.roles.binary && !has.fixed_degrees, "Interaction({})");

fn has_few_categories(has: &Facts) -> bool {
    has.roles.category && !has.roles.binary && has.levels <= MOST_LEVELS
}

/// Each two-path term with the star term that it contains, roughly. Where the degrees are more spread than
/// the model's, the two-path term has the larger z, but a positive parameter for it would build hubs.
pub(super) const STARS_WITHIN: [(&str, &str); 5] = [
    ("AltTwoPaths(2)", "AltStars(2)"),
    ("AltTwoPathsD(2)", "AltOutStars(2)"),
    ("AltTwoPathsU(2)", "AltInStars(2)"),
    ("BipartiteAltKCyclesA(2)", "BipartiteAltStarsA(2)"),
    ("BipartiteAltKCyclesB(2)", "BipartiteAltStarsB(2)"),
];

pub(super) struct Candidate {
    pub term: String,
    /// Among [`Candidates::values`].
    pub statistics: Range<usize>,
    /// Whether it cannot be below 0.
    pub is_count: bool,
}

pub(super) struct Candidates<'a> {
    model: &'a Model,
    statistics: Statistics,
    pub list: Vec<Candidate>,
    pub untested: Vec<String>,
}

impl<'a> Candidates<'a> {
    pub fn new(model: &'a Model, is_hurried: bool) -> Self {
        let mut all = Self { model, statistics: Statistics::default(), list: vec![], untested: vec![] };
        let facts = Facts {
            few_two_paths: all.has_few_two_paths(TWO_PATHS_PER_TIE[usize::from(is_hurried)]),
            closure: model.statistics.has_triangles(),
            reciprocity: model.statistics.has_mutual_terms(),
            fixed_degrees: model.space.fix == Some(Fix::Degrees),
            ..Facts::default()
        };
        if !facts.few_two_paths {
            all.untested.push("Two-path terms were not tested: this network has too many two-paths.".into());
        }
        let doubts = model.network().columns.iter().filter_map(|column| column.require_settled().err());
        all.untested.extend(doubts.map(|doubt| format!("An ambiguous column was not tested: {doubt}")));
        let (columns, mut unused) = (columns(model), vec![]);
        if columns.len() > MOST_COLUMNS {
            let count = counted(columns.len(), "column");
            all.untested.push(format!("Of {count}, only the first {MOST_COLUMNS} were tested."));
        }
        all.add_all(None, facts);
        for column in columns.into_iter().take(MOST_COLUMNS) {
            let facts = Facts { roles: Roles::of(column), levels: column.distinct().len(), ..facts };
            if all.add_all(Some(column), facts) == 0 {
                unused.push(format!("`{}`", column.name));
            }
        }
        if !unused.is_empty() {
            all.untested
                .push(format!("No term was tested for {}: no groups or quantities.", listed(&unused)));
        }
        all
    }

    /// Adds the structural terms, or those of a column, and returns their number.
    fn add_all(&mut self, column: Option<&Column>, facts: Facts) -> usize {
        let table = match self.model.network().kind {
            Kind::Directed => DIRECTED,
            Kind::Undirected => UNDIRECTED,
            Kind::TwoMode(_) => TWO_MODE,
        };
        let (name, before) = (column.map_or(String::new(), |column| quoted(&column.name)), self.list.len());
        let due =
            table.iter().filter(|(is_due, terms)| is_due(&facts) && terms.contains("{}") == column.is_some());
        for term in due.flat_map(|(_, terms)| terms.split(' ')).map(|term| term.replace("{}", &name)) {
            // statnet's terms take no missing value on their own.
            let lacks_values =
                term.starts_with(char::is_lowercase) && column.is_some_and(|column| column.missing() > 0);
            self.add(if lacks_values { format!("PNet(~{term})") } else { term });
        }
        self.list.len() - before
    }

    /// A term that cannot be built on this network could not be fitted to it either, and is passed over.
    fn add(&mut self, term: String) {
        if let Ok(statistics) = self.statistics.add_term(&term, self.model.network()) {
            let is_count = self.statistics.list[statistics.clone()].iter().all(|statistic| !statistic.signed);
            self.list.push(Candidate { term, statistics, is_count });
        }
    }

    fn has_few_two_paths(&self, per_tie: f64) -> bool {
        let network = self.model.network();
        let mut degrees = vec![0.0f64; network.node_count()];
        network.ties.as_flattened().iter().for_each(|&node| degrees[node as usize] += 1.0);
        let two_paths: f64 = degrees.iter().map(|degree| degree * (degree - 1.0) / 2.0).sum();
        two_paths <= FEW_TWO_PATHS.max(per_tie * network.tie_count() as f64)
    }

    /// Every candidate's statistics in a network with these ties.
    pub fn values(&self, ties: &[Tie]) -> Vec<f64> {
        self.statistics.values(&Graph::new(self.model.network(), ties.to_vec(), &self.statistics.tracking))
    }

    pub fn name(&self, statistic: usize) -> &str {
        &self.statistics.list[statistic].name
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Attribute, Network};

    /// One that did not would be passed over without a word.
    #[test]
    fn every_term_can_be_built() {
        for (kind, table) in
            [(Kind::Directed, DIRECTED), (Kind::Undirected, UNDIRECTED), (Kind::TwoMode(3), TWO_MODE)]
        {
            let network =
                Network::from_ties(kind, 6, [(0, 3), (0, 4), (0, 5), (1, 3), (1, 4), (2, 3)]).unwrap();
            let column = Attribute::Numbers(vec![0.0, 1.0, 1.0, 0.0, 1.0, 0.0]);
            let model = Model::new(network.with_values("x (y)", column).unwrap(), "edges").unwrap();
            let mut candidates = Candidates::new(&model, false);
            for term in table
                .iter()
                .flat_map(|(_, terms)| terms.split(' '))
                .map(|term| term.replace("{}", &quoted("x (y)")))
            {
                candidates.list.clear();
                candidates.add(term.clone());
                assert_eq!(candidates.list.len(), 1, "{term}");
            }
        }
    }
}
