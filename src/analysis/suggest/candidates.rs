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

/// What a term is tried with. In a term, `{}` stands for a column.
#[derive(Clone, Copy)]
enum Needs {
    Nothing,
    FewTwoPaths,
    Closure,
    FixedDegrees,
    ClosureAndFixedDegrees,
    ReciprocityAndFixedDegrees,
    Binary,
    /// With the degrees fixed, `Interaction` is `Matching` under a less telling name.
    BinaryAndFreeDegrees,
    Category,
    CategoryAndReciprocity,
    CategoryAndFewTwoPaths,
    FewCategories,
    Quantity,
}

use Needs::*;

const DIRECTED: &[(Needs, &[&str])] = &[
    (
        Nothing,
        &["Arc", "Reciprocity", "AltInStars(2)", "AltOutStars(2)", "AltKTrianglesT(2)", "AltKTrianglesC(2)"],
    ),
    (Nothing, &["Isolates", "Sink", "Source"]),
    (FewTwoPaths, &["AltTwoPathsT(2)", "AltTwoPathsD(2)", "AltTwoPathsU(2)"]),
    (Closure, &["AltKTrianglesT(1)", "AltKTrianglesT(8)", "AltKTrianglesT(32)"]),
    (Closure, &["AltKTrianglesD(2)", "AltKTrianglesU(2)"]),
    (FixedDegrees, ASSORTATIVITY),
    (ClosureAndFixedDegrees, CLUSTERING),
    (ReciprocityAndFixedDegrees, &["ReciprocityByDegree"]),
    (Binary, &["Sender({})", "Receiver({})"]),
    (BinaryAndFreeDegrees, &["Interaction({})"]),
    (Category, &["Matching({})"]),
    (CategoryAndReciprocity, &["MatchingReciprocity({})"]),
    (FewCategories, &["nodeofactor({})", "nodeifactor({})"]),
    (Quantity, &["Diff({})", "ContinuousSender({})", "ContinuousReceiver({})"]),
];

const UNDIRECTED: &[(Needs, &[&str])] = &[
    (Nothing, &["Edge", "AltStars(2)", "AltKTriangles(2)", "Isolates"]),
    (FewTwoPaths, &["AltTwoPaths(2)"]),
    (Closure, &["AltKTriangles(1)", "AltKTriangles(8)", "AltKTriangles(32)"]),
    (FixedDegrees, ASSORTATIVITY),
    (ClosureAndFixedDegrees, CLUSTERING),
    (Binary, &["Activity({})"]),
    (BinaryAndFreeDegrees, &["Interaction({})"]),
    (Category, &["Matching({})"]),
    (FewCategories, &["nodefactor({})"]),
    (Quantity, &["Diff({})", "Sum({})"]),
];

const TWO_MODE: &[(Needs, &[&str])] = &[
    (
        Nothing,
        &[
            "Edge",
            "BipartiteAltStarsA(2)",
            "BipartiteAltStarsB(2)",
            "BipartiteIsolatesA",
            "BipartiteIsolatesB",
        ],
    ),
    (FewTwoPaths, &["BipartiteAltKCyclesA(2)", "BipartiteAltKCyclesB(2)"]),
    (Binary, &["BipartiteActivityA({})", "BipartiteActivityB({})"]),
    (BinaryAndFreeDegrees, &["Interaction({})"]),
    (Category, &["Matching({})"]),
    (CategoryAndFewTwoPaths, &["BipartiteTwoPathMatchingA({})", "BipartiteTwoPathMatchingB({})"]),
    (FewCategories, &["b1factor({})", "b2factor({})"]),
    (Quantity, &["Diff({})", "BipartiteContinuousActivityA({})", "BipartiteContinuousActivityB({})"]),
];

const ASSORTATIVITY: &[&str] = &["Assortativity", "LogAssortativity", "LogDegreeDiff"];
const CLUSTERING: &[&str] = &["LocalClustering", "AltLocalClustering(2)", "AltKTrianglesByDegree(2)"];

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
        let mut candidates =
            Self { model, statistics: Statistics::default(), list: vec![], untested: vec![] };
        let has_few_two_paths = candidates.has_few_two_paths(TWO_PATHS_PER_TIE[usize::from(is_hurried)]);
        if !has_few_two_paths {
            candidates
                .untested
                .push("Two-path terms were not tested: this network has too many two-paths.".into());
        }
        let columns = columns(model);
        if columns.len() > MOST_COLUMNS {
            let all = counted(columns.len(), "column");
            candidates.untested.push(format!("Of {all}, only the first {MOST_COLUMNS} were tested."));
        }
        let mut unused = vec![];
        candidates.add_all(None, has_few_two_paths);
        for column in columns.into_iter().take(MOST_COLUMNS) {
            if candidates.add_all(Some(column), has_few_two_paths) == 0 {
                unused.push(format!("`{}`", column.name));
            }
        }
        if !unused.is_empty() {
            candidates
                .untested
                .push(format!("No term was tested for {}: no groups or quantities.", listed(&unused)));
        }
        candidates
    }

    /// Adds the structural terms, or those of a column, and returns their number.
    fn add_all(&mut self, column: Option<&Column>, has_few_two_paths: bool) -> usize {
        let (model, before) = (self.model, self.list.len());
        let (has_closure, has_fixed_degrees) =
            (model.statistics.has_triangles(), model.space.fix == Some(Fix::Degrees));
        let roles = column.map(|column| (Roles::of(column), column.distinct().len()));
        let is_met = |needs: Needs| match (needs, &roles) {
            (Nothing, None) => true,
            (FewTwoPaths, None) => has_few_two_paths,
            (Closure, None) => has_closure,
            (FixedDegrees, None) => has_fixed_degrees,
            (ClosureAndFixedDegrees, None) => has_closure && has_fixed_degrees,
            (ReciprocityAndFixedDegrees, None) => model.statistics.has_mutual_terms() && has_fixed_degrees,
            (Binary, Some((roles, _))) => roles.binary,
            (BinaryAndFreeDegrees, Some((roles, _))) => roles.binary && !has_fixed_degrees,
            (Category, Some((roles, _))) => roles.category,
            (CategoryAndReciprocity, Some((roles, _))) => {
                roles.category && model.statistics.has_mutual_terms()
            }
            (CategoryAndFewTwoPaths, Some((roles, _))) => roles.category && has_few_two_paths,
            (FewCategories, Some((roles, levels))) => {
                roles.category && !roles.binary && *levels <= MOST_LEVELS
            }
            (Quantity, Some((roles, _))) => roles.quantity,
            _ => false,
        };
        let table = match model.network().kind {
            Kind::Directed => DIRECTED,
            Kind::Undirected => UNDIRECTED,
            Kind::TwoMode(_) => TWO_MODE,
        };
        let name = column.map_or(String::new(), |column| quoted(&column.name));
        for pattern in table.iter().filter(|(needs, _)| is_met(*needs)).flat_map(|(_, patterns)| *patterns) {
            let term = pattern.replace("{}", &name);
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
                .flat_map(|(_, patterns)| *patterns)
                .map(|term| term.replace("{}", &quoted("x (y)")))
            {
                candidates.list.clear();
                candidates.add(term.clone());
                assert_eq!(candidates.list.len(), 1, "{term}");
            }
        }
    }
}
