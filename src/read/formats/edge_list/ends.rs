//! Which two columns of a table hold the ends of its ties.
//!
//! By convention they are the first two, or those with names such as `source` and `target`. The ends of ties
//! in one mode hold much the same values, and seldom the same one in a row. If the usual columns are unlike
//! nodes, or another pair fits this clearly better, the file is refused.

use super::columns::Columns;
use crate::read::Format;
use crate::read::cells::{self, is_word};
use crate::read::doubt::{Flag, Notes};
use crate::read::tables::headings::{self, are_paired, run_from_to};
use crate::read::tables::profile::{Overlap, Profile};

/// Fewer rows than this share values, or fail to, by chance.
const FEWEST_ROWS: usize = 5;
/// Only this many columns are tried as ends.
const MOST_COLUMNS: usize = 30;
/// Columns that share this much of their values hold one kind of thing.
const MUCH_OVERLAP: f64 = 0.5;
/// Columns that share less than this are as good as unrelated.
const LITTLE_OVERLAP: f64 = 0.2;
/// Two columns of classes or sexes agree in more rows than this; the ends of ties do not.
const MANY_LOOPS: f64 = 0.3;

/// The sender's column first, if the names tell it from the receiver's.
pub fn oriented(columns: &Columns, [a, b]: [usize; 2]) -> [usize; 2] {
    if run_from_to(columns.name(b), columns.name(a)) { [b, a] } else { [a, b] }
}

pub struct Ends<'a> {
    pub columns: &'a Columns<'a>,
    pub profile: &'a Profile<'a>,
    pub usual: [usize; 2],
    /// Whether the header calls them `source` and `target` or the like.
    pub is_named: bool,
    pub two_mode: bool,
}

impl Ends<'_> {
    pub fn find(&self, notes: &mut Notes) -> Result<[usize; 2], String> {
        let (columns, [first, second]) = (self.columns, self.usual);
        let flaw = self.flaw();
        let mut pairs = if flaw.is_none() && (self.is_named || self.two_mode) {
            vec![]
        } else {
            self.rivals(flaw.is_some())
        };
        match pairs[..] {
            [] if flaw.is_none() => return Ok(self.usual),
            [] => pairs.extend((second + 1 < columns.count).then_some([second, second + 1])),
            [best, ..] if self.name_roles(best) && !self.two_mode => return Ok(best),
            _ => pairs.truncate(3),
        }
        let readings = pairs.into_iter().chain([self.usual]).map(|pair| {
            let [from, to] = oriented(columns, pair);
            let meaning = format!("ties run from {} to {}", columns.shown(from), columns.shown(to));
            (Flag::Ends(format!("{},{}", columns.key(from), columns.key(to))), meaning)
        });
        let lists = (self.are_numbered_alike() || self.profile.is_key(first)).then(|| {
            (Flag::Format(Format::AdjacencyList), "each row is a node and those whom it names".into())
        });
        let cause =
            flaw.map_or(String::new(), |(column, what)| format!("{} {what}, so ", columns.shown(column)));
        Err(notes.ask(
            &format!("{cause}it is not clear which two columns hold the ends of a tie"),
            readings.chain(lists),
        ))
    }

    fn have_paired_names(&self, [a, b]: [usize; 2]) -> bool {
        are_paired(self.columns.name(a), self.columns.name(b))
    }

    fn name_roles(&self, pair: [usize; 2]) -> bool {
        let [from, to] = oriented(self.columns, pair).map(|end| self.columns.name(end));
        run_from_to(from, to)
    }

    /// Whether the second and third columns go together and the first does not, as in `pupil,friend1,friend2`.
    fn are_numbered_alike(&self) -> bool {
        let [first, second, third] = [self.usual[0], self.usual[1], self.usual[1] + 1]
            .map(|column| headings::stem(self.columns.name(column)));
        second == third && first != second
    }

    fn hold_words(&self, pair: [usize; 2]) -> bool {
        pair.iter()
            .all(|&column| self.profile.all(column, |cell| is_word(cell) && cells::truth(cell).is_none()))
    }

    fn holds_times(&self, column: usize) -> bool {
        let (profile, name) = (self.profile, self.columns.name(column));
        let is_named =
            (headings::names_times(name) || headings::names_layers(name)) && !headings::names_nodes(name);
        let holds_years =
            |column| profile.range(column).is_some_and(|(least, most)| least >= 1800.0 && most <= 2100.0);
        let is_only_one = || (0..self.columns.count).filter(|&other| holds_years(other)).eq([column]);
        is_named
            || profile.holds_times(column)
            || (name.is_empty() && profile.is_rising(column) && is_only_one())
    }

    /// A usual column that is unlike nodes, and how.
    fn flaw(&self) -> Option<(usize, &'static str)> {
        let (profile, [first, second]) = (self.profile, self.usual);
        if self.usual.iter().all(|&column| profile.holds_times(column)) && profile.range(first).is_none() {
            return Some((first, "holds times"));
        }
        if self.is_named || self.have_paired_names(self.usual) {
            return None;
        }
        // Long ids can look like times, but then both ends do.
        let times = self.usual.map(|column| self.holds_times(column));
        if times[0] != times[1] || (times[0] && !self.columns.names.is_empty()) {
            return Some((self.usual[usize::from(!times[0])], "holds times or waves"));
        }
        if self.are_numbered_alike() {
            return Some((second, "has a name like the next column's"));
        }
        // Each node of a tree names one parent, so its first column may count the rows. No third holds an end then.
        let third = second + 1;
        let has_weights_only = self.columns.count == third + 1
            && (headings::names_weights(self.columns.name(third))
                || profile.has_fractions(third)
                || self.holds_times(third)
                || profile.all(third, |cell| cells::whole(cell.trim_start_matches('-')) == Some(1)));
        let is_key = profile.is_key(first) && !has_weights_only;
        let usual = profile.overlap(self.usual);
        let is_telling =
            profile.rows() >= FEWEST_ROWS && usual.jaccard < MUCH_OVERLAP && !self.share_a_range();
        let is_named_counter = ["id", "index", "edge", "edgeid", "tie", "no", "row", "x"]
            .contains(&cells::keyword(self.columns.name(first)).as_str());
        if is_key && (is_telling || is_named_counter) && profile.counts_rows(first) {
            return Some((first, "only counts the rows"));
        }
        let are_unrelated = is_telling && usual.shared == 0;
        match self.usual.into_iter().find(|&column| profile.has_fractions(column)) {
            Some(column) if are_unrelated => Some((column, "holds fractions")),
            _ => (are_unrelated && is_key && !self.columns.names.is_empty())
                .then_some((first, "differs in every row, as in a table of nodes")),
        }
    }

    /// In stretches of a large file, two columns of node numbers may share few values, but they span the same ones.
    fn share_a_range(&self) -> bool {
        let [Some(a), Some(b)] = self.usual.map(|column| self.profile.range(column)) else { return false };
        !self.profile.is_whole
            && a.1.min(b.1) - a.0.max(b.0) >= LITTLE_OVERLAP * (a.1.max(b.1) - a.0.min(b.0))
    }

    /// The other pairs that may hold the ends, those with the most nodes first.
    fn rivals(&self, is_flawed: bool) -> Vec<[usize; 2]> {
        let (profile, usual) = (self.profile, self.profile.overlap(self.usual));
        let is_settled_by_size =
            self.share_a_range() || (!profile.is_whole && usual.shared > 0 && self.hold_words(self.usual));
        if profile.rows() < FEWEST_ROWS || (!is_flawed && is_settled_by_size) {
            return vec![];
        }
        let may_hold_nodes = |&column: &usize| {
            let name = self.columns.name(column);
            let is_row_name = name.is_empty() && !self.columns.names.is_empty();
            !is_row_name
                && !headings::names_weights(name)
                && !self.holds_times(column)
                && !profile.has_fractions(column)
        };
        let columns: Vec<usize> = (0..self.columns.count.min(MOST_COLUMNS)).filter(may_hold_nodes).collect();
        let pairs = columns.iter().flat_map(|&a| columns.iter().map(move |&b| [a, b]));
        let is_like_ends = |rival: Overlap| {
            rival.shared >= 3 && rival.jaccard >= LITTLE_OVERLAP && rival.loops <= MANY_LOOPS
        };
        let mut rivals: Vec<_> = (pairs.filter(|&[a, b]| a < b && [a, b] != self.usual))
            .map(|pair| (pair, profile.overlap(pair)))
            .filter(|&(pair, rival)| is_like_ends(rival) && (is_flawed || self.beats(pair, rival, usual)))
            .collect();
        rivals.sort_by_key(|(_, rival)| {
            std::cmp::Reverse((1000.0 * rival.shared as f64 * rival.jaccard) as u64)
        });
        rivals.into_iter().map(|(pair, _)| pair).collect()
    }

    /// Whether a pair of columns is more like the ends than the usual one is.
    fn beats(&self, pair: [usize; 2], rival: Overlap, usual: Overlap) -> bool {
        // `class1,class2,id1,id2`: the ends are what there are the most of.
        let is_finer = rival.shared > 2 * usual.shared && usual.loops > rival.loops + 0.05;
        if self.have_paired_names(self.usual) && usual.loops <= MANY_LOOPS {
            return is_finer && self.have_paired_names(pair);
        }
        // Steps in time or row numbers can pass for senders, but they meet their own number now and then.
        let is_rising = self.profile.is_rising(self.usual[0]);
        let is_cleaner = rival.jaccard >= usual.jaccard
            && (usual.loops > 0.05 || (is_rising && usual.loops > 0.0 && rival.loops == 0.0));
        let is_weak = usual.jaccard < MUCH_OVERLAP || usual.loops > 0.0 || self.profile.is_key(self.usual[0]);
        let is_closer = (is_weak && rival.jaccard > usual.jaccard + 0.3)
            || (is_rising
                && rival.loops == 0.0
                && rival.jaccard >= 0.9
                && rival.jaccard > usual.jaccard + 0.2);
        let is_as_good = rival.jaccard >= usual.jaccard.min(MUCH_OVERLAP) && 2 * rival.shared >= usual.shared;
        let is_named_as_ends =
            self.name_roles(pair) || (self.have_paired_names(pair) && rival.loops <= usual.loops);
        // A third column of the same names leaves the choice open.
        let holds_the_same_names =
            self.hold_words(pair) && (pair.iter().any(|end| self.usual.contains(end)) || usual.shared == 0);
        usual.loops > MANY_LOOPS
            || is_finer
            || (rival.loops <= 0.02 && (is_cleaner || is_closer))
            || (is_as_good && (is_named_as_ends || holds_the_same_names))
    }
}
