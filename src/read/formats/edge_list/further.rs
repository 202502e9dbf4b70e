//! Whether a further column says that only some rows are ties of the network.
//!
//! One may part the rows into waves or relations, or say of every pair whether it is tied.

use super::layout::Layout;
use crate::read::formats::common::*;
use crate::read::tables::profile::Profile;

/// A study has at most this many waves or relations, unless a column's name says otherwise.
const MOST_LAYERS: usize = 8;
const MOST_NAMED_LAYERS: usize = 50;
/// A table of all pairs lacks some, such as those between two people who did not answer.
const MOST_PAIRS: f64 = 0.75;

impl Layout<'_> {
    pub fn check_further(&mut self, are_weights_named: bool) -> Parsed<()> {
        let source = self.source;
        if !self.selection.conditions.is_empty() {
            let is_kept = |row: &Cells| self.selection.of_row(row) == Outcome::Kept;
            self.profile = Profile::new(&self.rows, self.columns.count, is_kept);
        }
        // networkx's dictionaries name their weights.
        let is_bare = |&column: &usize| !self.profile.any(column, |cell| cell.starts_with('{'));
        self.unnamed_weight = self.filled_weight().filter(|_| !are_weights_named).filter(is_bare);
        let has_selector = self.has_indicator() || source.min_weight.is_some() || source.ignores_weights();
        self.is_weight_in_doubt =
            !has_selector && self.unnamed_weight.is_some_and(|c| !self.is_surely_weight(c));
        if source.takes_any() {
            return Ok(());
        }
        self.check_layers()?;
        if has_selector { Ok(()) } else { self.check_indicators() }
    }

    /// Whether something shows that a 0 in a column which was taken for its place alone means no tie.
    fn is_surely_weight(&self, column: usize) -> bool {
        let (profile, name) = (&self.profile, self.name(column));
        let says_tie = |word: &String| headings::names_ties(word) || ["is", "has"].contains(&word.as_str());
        // Without a header the third column is the weight by convention, unless it looks like something else.
        let is_usual = if name.is_empty() {
            let is_time = profile.is_rising(column) && profile.distinct(column) > 3;
            !is_time && !profile.all(column, |cell| cells::truth(cell).is_some())
        } else {
            headings::words(name).iter().all(says_tie)
        };
        let is_signed = profile.range(column).is_some_and(|(least, _)| least < 0.0);
        is_signed || ((is_usual || self.coverage() >= MOST_PAIRS) && !self.describes_nodes(column))
    }

    /// Whether a column is about one end of each tie, as `ego_sex` beside `alter_sex` is.
    fn describes_nodes(&self, column: usize) -> bool {
        let is_twin = |&other: &usize| self.run_from_to([column, other]) || self.run_from_to([other, column]);
        self.unused.iter().any(is_twin) || self.ends.iter().any(|&end| self.profile.describes(column, end))
    }

    /// Refuses a column whose values may each mark a network of its own.
    fn check_layers(&self) -> Parsed<()> {
        let candidates = || self.unused.iter().copied().chain(self.unnamed_weight);
        let is_log = candidates().any(|column| self.holds_moments(column));
        let layered = candidates().filter(|&column| self.parts_rows(column, is_log));
        // Of equals the last, which in Siena's lists is the wave.
        let chosen = layered.max_by_key(|&column| (headings::names_layers(self.name(column)), column));
        let Some(column) = chosen else { return Ok(()) };
        let values = self.profile.texts(column);
        Err(choice::ask_for_layer(&self.columns.shown(column), &self.columns.key(column), &values))
    }

    /// Whether a column dates each row, as in a log of events, where the same pair is expected again and again.
    fn holds_moments(&self, column: usize) -> bool {
        let (profile, name) = (&self.profile, self.name(column));
        profile.holds_times(column)
            || headings::names_moments(name)
            || (profile.distinct(column) > MOST_LAYERS
                && (headings::names_times(name) || profile.is_rising(column)))
    }

    fn parts_rows(&self, column: usize, is_log: bool) -> bool {
        let (profile, name) = (&self.profile, self.name(column));
        let (rows, layers) = (profile.rows(), profile.distinct(column));
        if !(2..=MOST_NAMED_LAYERS).contains(&layers) || profile.has_fractions(column) {
            return false;
        }
        if headings::names_layers(name) || self.describes_nodes(column) {
            return headings::names_layers(name);
        }
        if headings::names_kinds(name) || is_log || layers > MOST_LAYERS || rows < 2 * layers {
            return headings::names_kinds(name);
        }
        // Among several columns, one with a few words is more often a site or an observer than a relation.
        if self.unused == [column]
            && profile.all(column, |cell| cells::truth(cell).is_none() && cells::number(cell).is_none())
            && profile.any(column, is_word)
        {
            let holds_nodes = profile.overlap([column, self.ends[0]]).shared > 0;
            return !holds_nodes && !profile.any(column, |cell| cell.starts_with('{'));
        }
        // Pairs come again, and this column tells them apart: always, or often if it is a time.
        let pairs = profile.combinations(self.ends);
        let apart = profile.combinations([self.ends[0], self.ends[1], column]);
        let is_plausible = profile
            .range(column)
            .is_none_or(|(least, most)| most <= 100.0 || (least >= 1800.0 && most <= 2100.0));
        let is_stacked = profile.columns[column].chunk_by(|a, b| a == b).count() == layers;
        let is_often = 10 * (apart - pairs) >= pairs || is_stacked;
        apart > pairs + 1
            && is_often
            && (headings::names_times(name) || (apart == rows && is_plausible && rows >= 3 * layers))
    }

    /// Refuses a column that may say which of the listed pairs are tied, unless the weights' zeros do.
    fn check_indicators(&self) -> Parsed<()> {
        let (profile, codes, weight) = (&self.profile, Codes::new(self.source), self.filled_weight());
        let has_zeros = |column| profile.any(column, |cell| cells::weight(cell) == Some(0.0));
        if weight.is_some_and(has_zeros) {
            return Ok(());
        }
        let coverage = self.coverage();
        let lists_all_pairs = coverage >= MOST_PAIRS;
        let is_code = |cell: &str| codes.has(cell) || codes::is_beside_yes_and_no(cell);
        let mut readings = Vec::new();
        // Weights of 1 and empty cells say yes and no; as weights they would leave no dyad without a tie.
        let columns = self.unused.iter().copied().chain(weight.filter(|_| lists_all_pairs));
        for column in columns.filter(|&column| !self.describes_nodes(column)) {
            let (key, values) = (self.columns.key(column), profile.texts(column));
            let meaning = format!("{} says which pairs are tied", self.columns.shown(column));
            let keeping = |value: &str| (Flag::Where(format!("{key}={value}")), meaning.clone());
            // Beside weights that have their name, a yes or no only describes the tie.
            let may_select =
                lists_all_pairs || weight == self.unnamed_weight || headings::names_ties(self.name(column));
            // With a row for every pair, some column must say which are tied, in whatever words.
            let must_select = coverage == 1.0 && (Some(column) != weight || self.unnamed_weight.is_some());
            if may_select && profile.is_indicator(column, is_code) {
                readings
                    .extend(values.into_iter().find(|cell| cells::truth(cell) == Some(true)).map(keeping));
            } else if must_select && has_zeros(column) {
                readings.push((Flag::WeightColumn(key), meaning));
            } else if must_select && (2..=MOST_LAYERS).contains(&values.len()) {
                readings.extend(values.into_iter().map(keeping));
            }
        }
        let cause = if lists_all_pairs {
            "there is a row for nearly every pair"
        } else {
            "some rows may not be ties"
        };
        if readings.is_empty() {
            return Ok(());
        }
        Err(ask(cause, readings.into_iter().chain([Flag::any("every row is a tie")])))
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
        let possible = |&[a, b]: &[usize; 2]| if has_modes { a * b } else { a * (a - 1) / 2 };
        let possible: usize = sizes.values().map(possible).sum();
        let is_telling = 2 * pairs.len() >= 3 * nodes.len() && possible > 0;
        if is_telling { pairs.len() as f64 / possible as f64 } else { 0.0 }
    }
}
