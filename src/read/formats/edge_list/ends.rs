//! Which two columns of a table hold the ends of its ties.
//!
//! By convention they are the first two, or those with names such as `source` and `target`. If those are unlike
//! nodes, or another pair is more like them, the file is refused.

use super::layout::Layout;
use crate::read::formats::common::*;

/// Fewer rows than this share values, or fail to, by chance.
const FEWEST_ROWS: usize = 5;
/// Only this many columns are tried as ends.
const MOST_COLUMNS: usize = 30;
/// Columns that share less of their values than this are as good as unrelated.
const LITTLE_OVERLAP: f64 = 0.2;
/// Two columns of classes or sexes agree in more rows than this; the ends of ties do not.
const MANY_LOOPS: f64 = 0.2;

impl Layout<'_> {
    pub fn find_ends(&self, filled: &[usize]) -> Parsed<[usize; 2]> {
        let Self { columns, two_mode, .. } = self;
        if let Some(given) = &self.source.ends {
            let Some((from, to)) = given.split_once(',') else {
                fail!("--ends takes two columns with a comma between them, as in --ends 2,3, not `{given}`");
            };
            let ends = [columns.find("--ends", from)?, columns.find("--ends", to)?];
            return if ends[0] == ends[1] { fail!("--ends: the two columns must differ") } else { Ok(ends) };
        }
        if filled.len() < 2 && columns.names.len() > 2 {
            let what = "the header names fewer than two columns: give --ends with their numbers";
            return Err(what).at_line(self.rows.lines.number);
        }
        let named = headings::named_ends(&columns.names);
        let usual = named.or(filled.first_chunk().copied()).unwrap_or([0, 1]);
        let accepted = if *two_mode { usual } else { self.oriented(usual) };
        if filled.len() < 3 || self.is_konect {
            return Ok(accepted);
        }
        let flaw = self.flaw(usual, named.is_some() || self.are_paired(usual));
        let is_settled = flaw.is_none() && (*two_mode || named.is_some());
        let rival = if is_settled { None } else { self.rival(usual, flaw.is_some()) };
        match rival.map(|pair| self.oriented(pair)) {
            None if flaw.is_none() => return Ok(accepted),
            Some(pair) if self.run_from_to(pair) && !two_mode => return Ok(self.oriented(pair)),
            _ => {}
        }
        let next = (usual[1] + 1 < columns.count).then_some([usual[1], usual[1] + 1]);
        let readings =
            rival.or(next).into_iter().chain([usual]).map(|pair| columns.as_ends(self.oriented(pair)));
        let lists =
            (Flag::Format(Format::AdjacencyList), "each row is a node and those whom it names".into());
        let cause =
            flaw.map_or(String::new(), |(column, what)| format!("{} {what}, so ", columns.shown(column)));
        let cause = format!("{cause}it is not clear which two columns hold the ends of a tie");
        Err(ask(&cause, readings.chain(self.profile.is_key(usual[0]).then_some(lists))))
    }

    pub fn run_from_to(&self, [from, to]: [usize; 2]) -> bool {
        headings::run_from_to(self.name(from), self.name(to))
    }

    pub fn are_paired(&self, [a, b]: [usize; 2]) -> bool {
        headings::are_paired(self.name(a), self.name(b))
    }

    /// The sender's column first, if the names tell it from the receiver's.
    fn oriented(&self, [a, b]: [usize; 2]) -> [usize; 2] {
        if self.run_from_to([b, a]) { [b, a] } else { [a, b] }
    }

    fn holds_times(&self, column: usize) -> bool {
        let name = self.name(column);
        self.profile.holds_times(column)
            || ((headings::names_times(name) || headings::names_layers(name)) && !headings::names_nodes(name))
    }

    /// Whether a column holds weights or times.
    fn describes_ties(&self, column: usize) -> bool {
        headings::names_weights(self.name(column))
            || self.profile.has_fractions(column)
            || self.holds_times(column)
    }

    /// A usual column that is unlike nodes, and how.
    fn flaw(&self, usual @ [first, second]: [usize; 2], is_named: bool) -> Option<(usize, &'static str)> {
        let (profile, has_header, third) = (&self.profile, self.columns.has_names(), second + 1);
        let are_times = usual.iter().all(|&end| profile.holds_times(end));
        // Long ids can look like times, but then both ends do.
        let are_ids = are_times && usual.iter().all(|&end| profile.range(end).is_some());
        let times =
            usual.into_iter().find(|&end| self.holds_times(end) && !are_ids && (!is_named || are_times));
        let stems = [first, second, third].map(|column| headings::stem(self.name(column)));
        // Each node of a tree names one parent, so its first column may count the rows. No third holds an end then.
        let has_weights_only =
            self.columns.count == third + 1 && (self.describes_ties(third) || profile.distinct(third) == 1);
        let overlap = profile.overlap(usual);
        let is_apart =
            (has_header && overlap.shared == 0) || (profile.counts_rows(first) && overlap.jaccard < 0.5);
        let fractions = usual.into_iter().find(|&end| profile.has_fractions(end) && overlap.shared == 0);
        match times {
            Some(end) => Some((end, "holds times or waves")),
            _ if is_named || (profile.rows() < FEWEST_ROWS && !has_header) => None,
            _ if stems[1] == stems[2] && stems[0] != stems[1] => {
                Some((second, "has a name like the next column's"))
            }
            _ if profile.is_key(first) && !has_weights_only && is_apart => {
                Some((first, "differs in every row"))
            }
            _ => fractions.map(|end| (end, "holds fractions")),
        }
    }

    /// The other pair that is most like the ends, if it comes near enough to the usual one.
    fn rival(&self, usual: [usize; 2], is_flawed: bool) -> Option<[usize; 2]> {
        let profile = &self.profile;
        // The ends of ties in one mode share many values, and seldom have the same one in a row.
        let likeness = |pair| {
            let overlap = profile.overlap(pair);
            overlap.shared as f64 * overlap.jaccard * (1.0 - overlap.loops / MANY_LOOPS).max(0.0)
        };
        let holds_words = |column| profile.all(column, |cell| is_word(cell) && cells::truth(cell).is_none());
        let is_row_name = |column| self.columns.has_names() && self.name(column).is_empty();
        let may_hold_nodes = |&column: &usize| !is_row_name(column) && !self.describes_ties(column);
        let fewest = profile.distinct(usual[0]).min(profile.distinct(usual[1]));
        let (own, fewest) = if is_flawed { (0.0, 0) } else { (likeness(usual), fewest) };
        let comes_near = |&pair: &[usize; 2]| {
            let (overlap, is_paired) = (profile.overlap(pair), self.are_paired(pair));
            // Small counts share values with numbered nodes by chance; names do not.
            let needed = match self.are_paired(usual) {
                true if !is_paired && own > 0.0 => f64::INFINITY,
                false if is_paired || pair.into_iter().all(holds_words) => 0.5,
                _ => 1.4,
            };
            let is_clean = is_flawed || is_paired || overlap.loops <= profile.overlap(usual).loops + 0.02;
            let is_related = overlap.shared >= 3.max(fewest / 2) && overlap.jaccard >= LITTLE_OVERLAP;
            is_related && is_clean && likeness(pair) > needed * own
        };
        let candidates: Vec<usize> =
            (0..self.columns.count.min(MOST_COLUMNS)).filter(may_hold_nodes).collect();
        let pairs = candidates.iter().flat_map(|&a| candidates.iter().map(move |&b| [a, b]));
        let others = pairs.filter(|&[a, b]| a < b && [a, b] != usual && profile.rows() >= FEWEST_ROWS);
        others.filter(comes_near).max_by(|&one, &other| likeness(one).total_cmp(&likeness(other)))
    }
}
