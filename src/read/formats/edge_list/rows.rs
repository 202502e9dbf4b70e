//! The rows of an edge list, as ties.

use std::collections::BTreeSet;

use super::index::{self, Index};
use super::layout::Layout;
use super::nodes::Blanks;
use crate::read::formats::common::*;

/// What became of the rows.
#[derive(Default)]
pub struct Counts {
    /// Rows that name two nodes and meet the conditions.
    kept: usize,
    dropped: usize,
    lone: usize,
    /// The lines of those lone rows whose first end is empty.
    senderless: Vec<usize>,
    /// The spellings of a missing value that stood for a node.
    pub spellings: BTreeSet<String>,
    /// Whether a comment began as a hashtag does.
    pub has_hashtags: bool,
}

impl Counts {
    pub fn report(&self, layout: &Layout, notes: &mut Notes) -> Parsed<()> {
        let &Self { kept, dropped, lone, ref senderless, .. } = self;
        match kept {
            0 if dropped > 0 => fail!("--where: no row has {}", layout.source.conditions.join(" and ")),
            0 if lone > 0 => return Err("no row names two nodes").at_line(layout.rows.lines.number),
            0 => return Err("no ties follow the header").at_line(layout.rows.lines.number),
            _ if senderless.len() > 1 && 5 * senderless.len() > kept => {
                let what =
                    "many rows leave out their first node, as merged cells do: fill it in on every row";
                return Err(what).at_line(senderless[0]);
            }
            _ => {}
        }
        if dropped > 0 {
            notes.push(format!("--where left out {}; their nodes stay", counted(dropped, "row")));
        }
        if lone > 0 {
            notes
                .push(format!("{} named only one node, which was added without a tie", counted(lone, "row")));
        }
        Ok(())
    }
}

impl Layout<'_> {
    /// Without `has_names` the nodes are read as numbers, and the reading begins again at the first that is none.
    pub fn read(&self, blanks: &Blanks, no_ties: &Ties, has_names: bool) -> Parsed<(Draft, Counts)> {
        let (mut rows, mut ties) = (self.rows.clone(), no_ties.clone());
        ties.has_modes = self.two_mode;
        let (bytes, second) = (rows.text.body.len(), usize::from(self.two_mode));
        let mut modes: Vec<Index> = (0..=second).map(|_| Index::new(has_names, bytes)).collect();
        // A count of nodes says nothing about their names.
        let lists_nodes = !self.numbers.is_empty() && !has_names;
        self.numbers.clone().filter(|_| lists_nodes).for_each(|number| _ = modes[0].numbered(number));
        let usual = Link::new(self.directed != Some(false));
        let is_plain = self.ends == [0, 1]
            && self.width == 2
            && self.columns.names.len() <= 2
            && self.selection.conditions.is_empty()
            && blanks.codes.is_empty();
        let (mut counts, mut has_arcs, mut cells) = (Counts::default(), false, Cells::new());
        loop {
            let mut ahead = rows.lines.clone();
            if is_plain
                && let Some(line) = ahead.next()
                && let Some(([from, to], "")) = cells::leading_pair(line, rows.separator)
            {
                rows.lines = ahead;
                ties.add_plain(usual, [modes[0].numbered(from), modes[second].numbered(to)]).at(line)?;
                counts.kept += 1;
                continue;
            }
            if !rows.next(&mut cells)? {
                break;
            }
            let line = rows.lines.number;
            self.check_row(&cells, rows.lines.rest).at_line(line)?;
            let link = self.link.and_then(|column| Link::called(cells.get(column)?)).unwrap_or(usual);
            let outcome = self.selection.of_row(&cells);
            let are_blank = self.ends.map(|end| blanks.has(&cells[end]));
            let is_answered = outcome == Outcome::Kept && are_blank == [false; 2];
            let weight = if is_answered { self.weight_in(&cells, &ties).at_line(line)? } else { UNOBSERVED };
            counts.senderless.extend(cells[self.ends[0]].is_empty().then_some(line));
            let mut ends = [None; 2];
            for (end, mode) in [0, second].into_iter().enumerate() {
                let name = std::mem::take(&mut cells[self.ends[end]]);
                if are_blank[end] {
                    counts.spellings.extend(Column::spells_missing(&name).then(|| name.into()));
                    continue;
                }
                // Under a count of nodes, `007` is node 7.
                let number = if lists_nodes { cells::whole(&name) } else { None };
                ends[end] =
                    number.map(|number| modes[mode].numbered(number)).or_else(|| modes[mode].node(name));
                if ends[end].is_none() {
                    drop((modes, ties));
                    return self.read(blanks, no_ties, true);
                }
            }
            match ends {
                _ if outcome == Outcome::Dropped => counts.dropped += 1,
                [Some(from), Some(to)] => {
                    counts.kept += 1;
                    has_arcs |= link == Link::Arc;
                    ties.add(link, [from, to], weight).at_line(line)?;
                }
                _ => counts.lone += 1,
            }
        }
        counts.has_hashtags = rows.hashtags > 0;
        let directed = if self.link.is_some() { Some(has_arcs) } else { self.directed };
        Ok((Draft { lists_nodes, directed, ..index::draft(modes, ties, bytes)? }, counts))
    }

    /// Any text can be a name, so a line that is no tie would otherwise become one. `rest` is the text below it.
    fn check_row(&self, cells: &Cells, rest: &str) -> Parsed<()> {
        let [Some(from), Some(to)] = self.ends.map(|end| cells.get(end)) else {
            return Err(expected("two nodes", &cells.join(" ")));
        };
        // Rows of uneven length are the mark of unquoted names with spaces, or of an adjacency list.
        let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let (width, fits) = match self.width {
            _ if self.columns.has_names() => (self.columns.count, filled <= self.columns.count),
            width if self.is_konect => (width, filled <= width.max(4)),
            width if self.weight == Some(2) && width.max(filled) <= 3 => (width, true),
            width => (width, (filled..=cells.len()).contains(&width)),
        };
        if !fits {
            let uneven = expected(&format!("{} like the rest", counted(width, "column")), &cells.join(" "));
            let lists = (Flag::Format(Format::AdjacencyList), "a line lists a node and all its neighbours");
            return Err(ask(&(uneven.what + "; a name that holds the separator needs quotes"), [lists]));
        }
        if [from, to] == self.ends.map(|end| self.name(end)) && is_word(from) {
            fail!(
                "the header comes again, as if two files had been joined: keep one of them, or remove this line"
            );
        }
        let is_last = || !rest.contains(char::is_alphanumeric);
        if (to.is_empty() || (is_last() && (to == from || !is_word(to)))) && spelling::is_total(from) {
            fail!("this looks like a row of totals, not a tie: remove it");
        }
        if to.is_empty()
            && self.source.format.is_none()
            && (from.contains(": ") || from.split(' ').count() > 4)
        {
            let cause = format!("{} stands alone in a row; if it is a remark, remove it", excerpt(from));
            return Err(ask(&cause, [(Flag::Format(Format::EdgeList), "it is a node without a tie")]));
        }
        Ok(())
    }

    fn weight_in(&self, cells: &Cells, ties: &Ties) -> Parsed<f64> {
        let Some(column) = self.weight.filter(|&column| column < cells.len()) else { return Ok(1.0) };
        let (source, mut cell) = (self.source, &*cells[column]);
        // networkx writes `{'weight': 2.5, 'colour': 'red'}`.
        if cell.starts_with('{') {
            let key = source.weight_column.as_deref().filter(|name| name.parse::<usize>().is_err());
            let after = |quote| cell.split_once(&format!("{quote}{}{quote}:", key.unwrap_or("weight")));
            let Some((_, after)) = after('\'').or_else(|| after('"')) else { return Ok(1.0) };
            let value = after.split([',', '}', ')']).next().unwrap_or("");
            cell = value.rsplit('(').next().unwrap_or(value).trim_matches([' ', '\'']);
        }
        let weight =
            ties.weight(cell).map_err(|what| what + "; a name that holds the separator needs quotes")?;
        if weight.is_nan() && ties.codes.has_word(cell) {
            return Ok(UNOBSERVED);
        }
        // A column that holds no weight at all says nothing.
        let weight = if weight.is_nan() && !self.has_values { 1.0 } else { weight };
        if self.is_weight_in_doubt && !ties.is_covariate() && (weight == 0.0 || weight.is_nan()) {
            let cause =
                format!("{} may hold weights, or may only describe the ties", self.columns.shown(column));
            let weights = "0 there means no tie, and a missing value no answer";
            return Err(ask(
                &cause,
                Flag::or_none(Flag::WeightColumn, &self.columns.key(column), weights, "every row is a tie"),
            ));
        }
        // Semicolons go with decimal commas. Elsewhere `1,250` is ambiguous, if its size matters.
        let matters = source.min_weight.is_some() || ties.is_covariate();
        let is_open = matters && self.rows.separator != Separator::Mark(';') && cell.contains(',');
        if is_open && Column::number(cell, '.').is_some_and(|value| value != weight) {
            let cell = excerpt(cell);
            fail!("the comma in {cell} may mark decimals or thousands: write it with a point, or without");
        }
        Ok(weight)
    }
}
