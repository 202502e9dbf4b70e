//! Whether a further column says that only some rows are ties of the network.
//!
//! One may part the rows into waves or relations, or say of every pair whether it is tied.

use hashbrown::{HashMap, HashSet};

use super::columns::Columns;
use crate::graph::MISSING;
use crate::read::cells;
use crate::read::codes::{self, Codes};
use crate::read::doubt::{Notes, Reading, Support, typed, weigh};
use crate::read::selection::ask_for_layer;
use crate::read::tables::headings;
use crate::read::tables::profile::Profile;

/// A study has at most this many waves or relations, unless a column's name says otherwise.
const MOST_LAYERS: usize = 8;
const MOST_NAMED_LAYERS: usize = 50;
/// A table of all pairs lacks some, such as those between two people who did not answer.
const MOST_PAIRS: f64 = 0.75;

pub struct Question<'a> {
    pub columns: &'a Columns<'a>,
    /// Of the rows that meet the conditions.
    pub profile: &'a Profile<'a>,
    pub ends: [usize; 2],
    /// The columns that have no use so far.
    pub unused: &'a [usize],
    pub weight: Option<usize>,
    /// Whether the weights' column was taken for its place alone.
    pub is_weight_guessed: bool,
    /// Whether a condition or a threshold already tells ties from other pairs.
    pub has_selector: bool,
    pub codes: &'a Codes,
}

impl Question<'_> {
    pub fn about_layers(&self, notes: &mut Notes) -> Result<(), String> {
        let columns = self.unused.iter().copied().chain(self.weight.filter(|_| self.is_weight_guessed));
        let is_log = columns.clone().any(|column| self.holds_moments(column));
        let pairs = self.profile.combinations(self.ends);
        let graded = columns.map(|column| (self.parts_rows(column, pairs, is_log), column));
        // Of equals the last, which in Siena's lists is the wave.
        let Some((support, column)) = graded
            .max_by_key(|&(support, column)| (support, headings::names_layers(self.columns.name(column))))
        else {
            return Ok(());
        };
        if support == Support::RuledOut {
            return Ok(());
        }
        let values = self.profile.texts(column);
        Err(ask_for_layer(&self.columns.shown(column), &self.columns.key(column), &values, notes))
    }

    /// Whether a column dates each row, as in a log of events, where the same pair is expected again and again.
    fn holds_moments(&self, column: usize) -> bool {
        let (profile, many) = (self.profile, self.profile.distinct(column) > MOST_LAYERS);
        profile.holds_times(column)
            || headings::names_moments(self.columns.name(column))
            || (many && (headings::names_times(self.columns.name(column)) || profile.is_rising(column)))
    }

    /// The support for each of a column's values marking a network of its own. There are `pairs` distinct pairs.
    fn parts_rows(&self, column: usize, pairs: usize, is_log: bool) -> Support {
        let (profile, name) = (self.profile, self.columns.name(column));
        let (rows, layers) = (profile.rows(), profile.distinct(column));
        if !(2..=MOST_NAMED_LAYERS).contains(&layers) || layers == rows || profile.has_fractions(column) {
            return Support::RuledOut;
        }
        let describes_nodes = self.ends.iter().any(|&end| profile.describes(column, end));
        if headings::names_layers(name) {
            return Support::graded(!describes_nodes, true);
        }
        let is_named = headings::names_kinds(name);
        if describes_nodes || rows < 3 * layers || (layers > MOST_LAYERS && !is_named) {
            return Support::RuledOut;
        }
        let apart = profile.combinations([self.ends[0], self.ends[1], column]);
        // Pairs come again, and this column tells them apart: always, or often if its name suggests it.
        let repeats = rows - pairs;
        let tells_apart = repeats > 1 && (apart == rows || (is_named && 10 * (apart - pairs) >= pairs));
        let runs = profile.columns[column].chunk_by(|a, b| a == b).count();
        let is_stacked = runs == layers
            && profile.columns[self.ends[0]].chunk_by(|a, b| a == b).count() > profile.distinct(self.ends[0]);
        let is_plausible = is_named
            || profile
                .range(column)
                .is_none_or(|(least, most)| most <= 100.0 || (least >= 1800.0 && most <= 2100.0));
        let is_often = 10 * repeats >= pairs || is_stacked;
        Support::graded(
            tells_apart && is_often && is_plausible && !is_log,
            is_named && !headings::names_times(name),
        )
    }

    pub fn about_indicators(&self, notes: &mut Notes) -> Result<(), String> {
        let profile = self.profile;
        let coverage = self.coverage();
        let lists_all_pairs = coverage >= MOST_PAIRS;
        let is_code = |cell: &str| self.codes.has(cell) || codes::is_beside_yes_and_no(cell);
        let describes_nodes = |column| self.ends.iter().any(|&end| profile.describes(column, end));
        let has_zeros = |column| profile.any(column, |cell| cells::weight(cell) == Some(0.0));
        if let Some(column) = self.weight.filter(|&column| column < self.columns.count && has_zeros(column)) {
            if !self.is_weight_guessed || self.has_selector {
                return Ok(());
            }
            let is_something_else =
                describes_nodes(column) || (profile.is_rising(column) && profile.distinct(column) > 3);
            let is_ties = lists_all_pairs || headings::names_ties(self.columns.name(column));
            let readings = [
                Reading::new(
                    (),
                    Support::Likely,
                    "0 there means no tie",
                    format!("--weight-column {}", typed(&self.columns.key(column))),
                ),
                Reading::new(
                    (),
                    Support::graded(is_something_else, !is_ties),
                    "every row is a tie",
                    "--weight-column none",
                ),
            ];
            return weigh(
                &format!("{} may or may not hold weights", self.columns.shown(column)),
                readings,
                notes,
            );
        }
        if self.has_selector {
            return Ok(());
        }
        // Weights of 1 and empty cells say yes and no; as weights they would leave no dyad without a tie.
        let ticked = self.weight.filter(|&column| column < self.columns.count && lists_all_pairs);
        let candidates =
            || self.unused.iter().copied().chain(ticked).filter(|&column| !describes_nodes(column));
        let mut choices: Vec<(usize, &str)> = Vec::new();
        for column in candidates().filter(|&column| profile.is_indicator(column, is_code)) {
            choices.extend(
                profile
                    .texts(column)
                    .into_iter()
                    .find(|cell| cells::truth(cell) == Some(true))
                    .map(|yes| (column, yes)),
            );
        }
        let is_mostly_no = |&(column, yes): &(usize, &str)| {
            2 * profile.columns[column].iter().filter(|&&value| profile.text(value) == yes).count()
                < profile.rows()
        };
        let is_likely = lists_all_pairs
            || (!profile.is_whole && choices.iter().any(is_mostly_no))
            || (self.weight.is_none_or(|_| self.is_weight_guessed)
                && choices.iter().any(|&(column, _)| headings::names_ties(self.columns.name(column))))
            || (self.weight.is_none() && choices.len() > 1 && profile.rows() > 5);
        if choices.is_empty() && coverage == 1.0 {
            // With a row for every pair, some column must say which are tied, in whatever words.
            let says =
                |&column: &usize| (2..=MOST_LAYERS).contains(&profile.distinct(column)) || has_zeros(column);
            let candidates = candidates()
                .filter(|&column| self.is_weight_guessed || Some(column) != self.weight)
                .filter(says);
            choices.extend(candidates.map(|column| (column, "VALUE")));
        }
        let mut readings = vec![Reading::new((), Support::Likely, "every row is a tie", "--where any")];
        for &(column, yes) in choices.iter().take(MOST_LAYERS) {
            let key = self.columns.key(column);
            let flag = if yes == "VALUE" && has_zeros(column) {
                format!("--weight-column {}", typed(&key))
            } else {
                format!("--where {}", typed(&format!("{key}={yes}")))
            };
            let meaning = format!("{} says which pairs are tied", self.columns.shown(column));
            readings.push(Reading::new((), Support::graded(is_likely, true), meaning, flag));
        }
        let cause = if lists_all_pairs {
            "there is a row for nearly every pair"
        } else {
            "some rows may not be ties"
        };
        weigh(cause, readings, notes)
    }

    /// The share of the pairs within each connected group of nodes that have a row; 0 if the groups are so
    /// small that this shows nothing.
    fn coverage(&self) -> f64 {
        let [senders, receivers] = self.ends.map(|end| &self.profile.columns[end]);
        let rows = senders.iter().zip(receivers).map(|(&a, &b)| (a.min(b), a.max(b)));
        let pairs: HashSet<(u32, u32)> = rows.filter(|&(a, b)| a != b && b != MISSING).collect();
        let size = pairs.iter().map(|pair| pair.1 as usize + 1).max().unwrap_or(0);
        let mut groups = petgraph::unionfind::UnionFind::<u32>::new(size);
        pairs.iter().for_each(|&(a, b)| _ = groups.union(a, b));
        let nodes: HashSet<u32> = pairs.iter().flat_map(|&(a, b)| [a, b]).collect();
        let has_modes = self.profile.overlap(self.ends).shared == 0;
        let mut sizes: HashMap<u32, [usize; 2]> = HashMap::new();
        for &node in &nodes {
            let mode = has_modes && self.profile.values[self.ends[1]].contains(&node);
            sizes.entry(groups.find_mut(node)).or_default()[usize::from(mode)] += 1;
        }
        let possible: usize =
            sizes.values().map(|&[a, b]| if has_modes { a * b } else { a * (a - 1) / 2 }).sum();
        if 2 * pairs.len() < 3 * nodes.len() || possible == 0 {
            0.0
        } else {
            pairs.len() as f64 / possible as f64
        }
    }
}
