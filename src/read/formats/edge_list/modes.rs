//! Whether the two columns of an edge list are one set of nodes, or two modes.

use super::layout::Layout;
use crate::read::formats::common::*;

/// Fewer ties than this often look like two modes by chance.
const FEWEST_TIES: usize = 8;
/// What the second mode usually is.
const GROUPS: &str = "event club group committee board organisation organization project course meeting \
    paper movie film item product site plot plant habitat affiliation";

impl Layout<'_> {
    /// Refuses a list that was read as one mode but has the marks of two.
    pub fn check_one_mode(&self, draft: &Draft) -> Parsed<()> {
        let source = self.source;
        // Two modes have no direction.
        let is_directed = source.directed == Some(true) || draft.directed == Some(true);
        if source.two_mode.is_some() || is_directed || self.is_konect || draft.lists_nodes {
            return Ok(());
        }
        let mut stands_in = vec![[false; 2]; draft.nodes as usize];
        // The ties that run to an earlier node, to the same and to a later one.
        let mut directions = [0usize; 3];
        for &[from, to] in draft.ties.listed() {
            (stands_in[from as usize][0], stands_in[to as usize][1]) = (true, true);
            directions[(to.cmp(&from) as i8 + 1) as usize] += 1;
        }
        let ties: usize = directions.iter().sum();
        let sizes = [0, 1].map(|end| stands_in.iter().filter(|node| node[end]).count());
        let names = self.ends.map(|end| self.name(end));
        let is_group = |word: &String| headings::is_among(word.strip_suffix('s').unwrap_or(word), GROUPS);
        let [first, second] = names.map(|name| headings::words(name).iter().any(is_group));
        let names_differ = headings::stem(names[0]) != headings::stem(names[1])
            && !self.are_paired(self.ends)
            && headings::named_ends(&self.columns.names).is_none();
        let names_groups = names_differ && first != second;

        let cause = if !stands_in.contains(&[true; 2]) {
            // A star, or pairs that share no node, are as likely in one mode.
            let is_telling =
                ties >= FEWEST_TIES && sizes[0].min(sizes[1]) > 1 && sizes[0].min(sizes[1]) < ties;
            (names_groups || is_telling).then_some("no node stands in both columns")
        } else if matches!(draft.labels, Labels::Names(_)) {
            None
        } else {
            // Numbered separately, each column fills the numbers up to its own size, and some rows look like loops.
            let spans =
                [0, 1].map(|end| stands_in.iter().rposition(|node| node[end]).map_or(0, |last| last + 1));
            let are_filled = stands_in[0] == [true; 2] && (0..2).all(|end| 4 * sizes[end] >= 3 * spans[end]);
            let has_loops = directions[1] > 0 && !source.loops;
            // The more other marks there are, the less the sizes need differ.
            let quarters = 2 + usize::from(has_loops) + usize::from(names_differ);
            let sizes_differ = 4 * spans[0].min(spans[1]) <= quarters * spans[0].max(spans[1]);
            // An undirected list often has the earlier node first in every row, or the later.
            let is_unordered = has_loops || (directions[0] > 0 && directions[2] > 0);
            let is_telling = ties >= FEWEST_TIES && is_unordered && are_filled && sizes_differ;
            (names_groups || is_telling).then_some("each column may number nodes of its own")
        };
        let Some(cause) = cause else { return Ok(()) };
        let kinds = "the columns are two kinds of node, such as people and events";
        let readings = Flag::either(Flag::TwoMode, kinds, "they are the same nodes");
        let others = (Flag::Ends("A,B".into()), "other columns hold the ends");
        let has_others = self.columns.count > 3 && source.ends.is_none();
        Err(ask(cause, readings.into_iter().chain(has_others.then_some(others))))
    }

    /// Two modes may each be numbered from 1, but a name in both columns means a tie within a mode.
    pub fn check_two_modes(&self, draft: &Draft, first: usize, notes: &mut Notes) -> Parsed<()> {
        if let Labels::Numbers(numbers) = &draft.labels
            && numbers[first..].iter().any(|number| numbers[..first].binary_search(number).is_ok())
        {
            notes.push("a number that stands in both columns is two nodes, one in each mode".into());
        }
        let Labels::Names(names) = &draft.labels else { return Ok(()) };
        let senders: HashSet<&String> = names[..first].iter().collect();
        let is_shared = |name: &&String| senders.contains(name) && cells::whole(name).is_none();
        let Some(name) = names[first..].iter().find(is_shared) else { return Ok(()) };
        let line = self.line_naming(name, &self.ends[..1])?.max(self.line_naming(name, &self.ends[1..])?);
        let what =
            "stands in both columns, so a tie lies within one mode; with --two-mode each column is one mode";
        Err(format!("{} {what}", excerpt(name))).at_line(line)
    }
}
