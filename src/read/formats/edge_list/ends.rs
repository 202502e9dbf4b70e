//! Which two columns of a table hold the ends of its ties.
//!
//! By convention they are the first two, or those with names such as `source` and `target`. The ends of ties
//! in one mode hold much the same values, and seldom the same one in a row. A pair of columns that fits this
//! clearly better than the conventional one is its rival.

use super::columns::Columns;
use crate::read::cells::{self, is_word};
use crate::read::doubt::{Notes, Reading, Support, typed, weigh};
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

pub struct Question<'a> {
    pub columns: &'a Columns<'a>,
    pub profile: &'a Profile<'a>,
    pub usual: [usize; 2],
    /// Whether the header calls them `source` and `target` or the like.
    pub is_named: bool,
    pub two_mode: bool,
}

impl Question<'_> {
    pub fn answer(&self, notes: &mut Notes) -> Result<[usize; 2], String> {
        let usual = self.profile.overlap(self.usual);
        let flaw = self.flaw(usual);
        if self.is_named && flaw.is_none() {
            return Ok(self.usual);
        }
        let rivals = self.rivals(usual, flaw.is_some());
        let is_doubtful = flaw.is_some() || !rivals.is_empty();
        let mut readings = Vec::new();
        for (rank, &(pair, overlap)) in rivals.iter().enumerate().take(3) {
            let leads = rank == 0 && rivals.get(1).is_none_or(|next| overlap.shared >= 2 * next.1.shared);
            // Without a flaw in the usual columns, only words or a header make the case.
            let is_shown = flaw.is_some()
                || self.have_paired_names(pair)
                || self.hold_words(pair)
                || self.is_rising(self.usual[0]);
            let is_clear =
                overlap.jaccard >= MUCH_OVERLAP && overlap.loops == 0.0 && usual.jaccard < LITTLE_OVERLAP;
            let support = Support::graded(leads && is_shown && is_clear && !self.two_mode, true);
            readings.push(self.reading(self.oriented(pair), support));
        }
        let oriented = self.oriented(self.usual);
        readings.push(self.reading(oriented, Support::graded(!is_doubtful, true)));
        if oriented != self.usual && !self.two_mode {
            readings.push(self.reading(self.usual, Support::Possible));
        }
        if rivals.is_empty() {
            let support = Support::graded(false, flaw.is_some() || self.has_other_nodes(usual));
            readings.push(Reading::new(self.usual, support, "other columns hold the ends", "--ends A,B"));
        }
        let cause =
            flaw.unwrap_or_else(|| "the file does not say which two columns hold the ends of a tie".into());
        weigh(&cause, readings, notes)
    }

    fn reading(&self, [from, to]: [usize; 2], support: Support) -> Reading<[usize; 2]> {
        let Self { columns, .. } = self;
        let meaning = format!("ties run from {} to {}", columns.shown(from), columns.shown(to));
        Reading::new(
            [from, to],
            support,
            meaning,
            format!("--ends {}", typed(&format!("{},{}", columns.key(from), columns.key(to)))),
        )
    }

    fn oriented(&self, [a, b]: [usize; 2]) -> [usize; 2] {
        if !self.two_mode && run_from_to(self.columns.name(b), self.columns.name(a)) {
            [b, a]
        } else {
            [a, b]
        }
    }

    fn have_paired_names(&self, [a, b]: [usize; 2]) -> bool {
        are_paired(self.columns.name(a), self.columns.name(b))
    }

    fn hold_words(&self, pair: [usize; 2]) -> bool {
        pair.iter()
            .all(|&column| self.profile.all(column, |cell| is_word(cell) && cells::truth(cell).is_none()))
    }

    /// Whether a column's numbers only go up, and lie apart from those in every other column.
    fn is_rising(&self, column: usize) -> bool {
        let Some((least, most)) = self.profile.range(column) else { return false };
        let is_apart = |other| self.profile.range(other).is_none_or(|(low, high)| high < least || low > most);
        self.profile.is_rising(column)
            && (0..self.columns.count).all(|other| other == column || is_apart(other))
    }

    fn holds_times(&self, column: usize) -> bool {
        let name = self.columns.name(column);
        let is_named =
            (headings::names_times(name) || headings::names_layers(name)) && !headings::names_nodes(name);
        let holds_years = name.is_empty()
            && self.profile.range(column).is_some_and(|(least, most)| least >= 1800.0 && most <= 2100.0);
        is_named || self.profile.holds_times(column) || (holds_years && self.is_rising(column))
    }

    /// What in the usual columns is unlike nodes.
    fn flaw(&self, usual: Overlap) -> Option<String> {
        let (profile, [first, second]) = (self.profile, self.usual);
        let say = |column, what: &str| {
            Some(format!(
                "{} {what}, so it is not clear which two columns hold the ends of a tie",
                self.columns.shown(column)
            ))
        };
        if self.usual.iter().all(|&column| profile.holds_times(column)) && profile.range(first).is_none() {
            return say(first, "holds times");
        }
        if self.is_named || self.have_paired_names(self.usual) {
            return None;
        }
        if let Some(&column) = self.usual.iter().find(|&&column| self.holds_times(column))
            && !self
                .usual
                .iter()
                .all(|&column| self.holds_times(column) && self.columns.name(column).is_empty())
        {
            return say(column, "holds times or waves");
        }
        if profile.rows() < FEWEST_ROWS || usual.jaccard >= MUCH_OVERLAP || self.share_a_range() {
            return None;
        }
        if let Some(&column) =
            self.usual.iter().find(|&&column| profile.has_fractions(column) && usual.shared == 0)
        {
            return say(column, "holds fractions");
        }
        // Each node of a tree names one parent, so its first column may count the rows. No third holds an end then.
        let third = second + 1;
        let has_weights_only = self.columns.count == third + 1
            && (headings::names_weights(self.columns.name(third))
                || profile.has_fractions(third)
                || self.holds_times(third)
                || profile.all(third, |cell| cells::whole(cell.trim_start_matches('-')) == Some(1)));
        if profile.is_key(first) && !has_weights_only {
            if profile.counts_rows(first) {
                return say(first, "only counts the rows");
            }
            if usual.shared == 0 && !self.columns.names.is_empty() {
                return say(first, "differs in every row, as in a table of nodes");
            }
        }
        None
    }

    /// In stretches of a large file, two columns of node numbers may share few values, but they span the same ones.
    fn share_a_range(&self) -> bool {
        let [Some(a), Some(b)] = self.usual.map(|column| self.profile.range(column)) else { return false };
        !self.profile.is_whole
            && a.1.min(b.1) - a.0.max(b.0) >= LITTLE_OVERLAP * (a.1.max(b.1) - a.0.min(b.0))
    }

    /// The other pairs that may hold the ends, those with the most nodes first.
    fn rivals(&self, usual: Overlap, is_flawed: bool) -> Vec<([usize; 2], Overlap)> {
        let profile = self.profile;
        let is_settled_by_size =
            !profile.is_whole && (self.share_a_range() || (usual.shared > 0 && self.hold_words(self.usual)));
        if profile.rows() < FEWEST_ROWS || (!is_flawed && (self.two_mode || is_settled_by_size)) {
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
        let pairs = columns
            .iter()
            .enumerate()
            .flat_map(|(rank, &a)| columns[rank + 1..].iter().map(move |&b| [a, b]));
        let is_paired = self.have_paired_names(self.usual);
        let beats = |&(pair, rival): &([usize; 2], Overlap)| {
            if pair == self.usual
                || rival.shared < 3
                || rival.jaccard < LITTLE_OVERLAP
                || rival.loops > MANY_LOOPS
            {
                return false;
            }
            if is_flawed || usual.loops > MANY_LOOPS {
                return true;
            }
            // `class1,class2,id1,id2`: the ends are what there are the most of.
            let is_finer = rival.shared > 2 * usual.shared && usual.loops > rival.loops + 0.05;
            if is_paired {
                return is_finer && self.have_paired_names(pair);
            }
            let is_as_good =
                rival.jaccard >= usual.jaccard.min(MUCH_OVERLAP) && 2 * rival.shared >= usual.shared;
            let is_better = rival.loops <= 0.02
                && (rival.jaccard > usual.jaccard + 0.3
                    || (rival.jaccard >= usual.jaccard && usual.loops > 0.05))
                && (usual.jaccard < MUCH_OVERLAP || usual.loops > 0.0 || profile.is_key(self.usual[0]));
            let is_named_as_ends =
                self.have_paired_names(pair) && (rival.loops <= usual.loops || self.is_oriented(pair));
            // A third column of the same names leaves the choice open.
            let holds_the_same_names = self.hold_words(pair)
                && (pair.iter().any(|end| self.usual.contains(end)) || usual.shared == 0);
            // A small number of steps in time can pass for senders, but they meet their own number now and then.
            let is_cleaner = rival.loops == 0.0
                && rival.jaccard >= usual.jaccard
                && (usual.loops > 0.0 || (rival.jaccard >= 0.9 && rival.jaccard > usual.jaccard + 0.2))
                && profile.is_rising(self.usual[0]);
            is_finer || is_better || is_cleaner || (is_as_good && (is_named_as_ends || holds_the_same_names))
        };
        let mut rivals: Vec<_> = pairs.map(|pair| (pair, profile.overlap(pair))).filter(beats).collect();
        rivals
            .sort_by(|a, b| (b.1.shared as f64 * b.1.jaccard).total_cmp(&(a.1.shared as f64 * a.1.jaccard)));
        rivals
    }

    fn is_oriented(&self, [a, b]: [usize; 2]) -> bool {
        run_from_to(self.columns.name(a), self.columns.name(b))
            || run_from_to(self.columns.name(b), self.columns.name(a))
    }

    /// Whether the usual columns share no value, and another has more names or ids than one of them.
    fn has_other_nodes(&self, usual: Overlap) -> bool {
        let fewest = self.usual.map(|column| self.profile.distinct(column)).into_iter().min().unwrap_or(0);
        let has_more = |column: usize| {
            let names_nodes =
                self.profile.all(column, is_word) || headings::names_nodes(self.columns.name(column));
            !self.usual.contains(&column)
                && names_nodes
                && self.profile.distinct(column) > fewest
                && !self.holds_times(column)
                && !self.profile.any(column, |cell| cell.starts_with('{'))
        };
        usual.shared == 0 && !self.have_paired_names(self.usual) && (0..self.columns.count).any(has_more)
    }
}
