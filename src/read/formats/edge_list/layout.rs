//! Which column of an edge list is which.

use super::header::{self, Header, find_row};
use crate::read::choice::Columns;
use crate::read::formats::common::*;
use crate::read::tables::profile::Profile;

pub struct Layout<'a> {
    pub source: &'a Source,
    /// From the first tie.
    pub rows: Rows<'a>,
    /// The first few of `rows`.
    sample: Vec<Cells<'a>>,
    pub columns: Columns<'a>,
    /// Once the conditions are known, of the rows that meet them.
    pub profile: Profile<'a>,
    /// The usual number of cells in a row.
    pub width: usize,
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    /// The weights' column again, if it was taken for its place alone.
    pub unnamed_weight: Option<usize>,
    /// Whether nothing shows that this column holds weights, so that it may not rule out a tie.
    pub is_weight_in_doubt: bool,
    /// Whether the rows give weights, or say yes or no.
    pub has_values: bool,
    /// Gephi's column that says `Directed` or `Undirected`.
    pub link: Option<usize>,
    /// The columns that have no use.
    pub unused: Vec<usize>,
    pub selection: Selection,
    pub directed: Option<bool>,
    pub two_mode: bool,
    /// Whether the file follows KONECT's conventions, which leave nothing in doubt.
    pub is_konect: bool,
    /// Every node's number, if a line of counts gives them.
    pub numbers: std::ops::Range<u64>,
}

impl<'a> Layout<'a> {
    pub fn new(sheet: &Sheet<'a>, source: &'a Source, notes: &mut Notes) -> Parsed<Self> {
        let konect = header::konect_kind(sheet);
        let two_mode = source.two_mode == Some(true) || konect == Some("bip");
        let Header { rows, sample, columns, numbers } = Header::new(sheet, source, notes)?;
        let is_link = |&column: &usize| sample.iter().any(|row| Link::called(cell(row, column)).is_some());
        // Two columns leave nothing to judge, which keeps the largest files fast.
        let is_judged = columns.count > 2 || source.has_conditions();
        let mut judged = rows.clone();
        judged.lines.rest = if is_judged { rows.lines.rest } else { "" };
        let mut layout = Self {
            source,
            link: columns.names.iter().position(|name| keyword(name) == "type").filter(is_link),
            profile: Profile::new(&judged, columns.count, |_| true),
            selection: Selection::new(source, Some(&columns))?,
            columns,
            width: sheet.width,
            ends: [0, 1],
            weight: None,
            unnamed_weight: None,
            is_weight_in_doubt: false,
            has_values: false,
            unused: vec![],
            directed: header::stated_direction(sheet),
            two_mode,
            is_konect: konect.is_some(),
            numbers: if two_mode { 0..0 } else { numbers },
            rows,
            sample,
        };
        let filled: Vec<usize> =
            (0..layout.columns.count).filter(|&column| layout.is_filled(column)).collect();
        layout.ends = layout.find_ends(&filled)?;
        layout.judge_conditions()?;
        let is_named = layout.find_weight(&filled)?;
        layout.tell(notes);
        if is_judged && !layout.is_konect {
            layout.check_further(is_named)?;
        }
        Ok(layout)
    }

    pub fn name(&self, column: usize) -> &str {
        self.columns.name(column)
    }

    /// A column's cells in the sample, without the empty ones.
    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.sample.iter().map(move |row| cell(row, column)).filter(|cell| !cell.is_empty())
    }

    fn is_filled(&self, column: usize) -> bool {
        match self.columns.names.get(column) {
            Some(name) => !["", "unnamed0"].contains(&keyword(name).as_str()),
            None => self.cells(column).next().is_some(),
        }
    }

    /// Whether `--where` names a column that says "tie or no tie".
    pub fn has_indicator(&self) -> bool {
        self.selection.conditions.iter().any(|condition| condition.is_indicator)
    }

    fn judge_conditions(&mut self) -> Parsed<()> {
        let (profile, codes) = (&self.profile, Codes::new(self.source));
        let is_answer = |cell: &str| cells::truth(cell).is_some() || codes.has(cell);
        for condition in &mut self.selection.conditions {
            let column = condition.column;
            condition.is_indicator &= profile.all(column, |x| is_answer(x) || codes::is_beside_yes_and_no(x));
            condition.empty_means_no = !profile.any(column, |cell| cells::truth(cell) == Some(false));
            let code = profile.texts(column).into_iter().find(|cell| !is_answer(cell));
            if let Some(code) = code.filter(|_| condition.is_indicator) {
                let cause = format!("{} holds {code} as well as yes and no", self.columns.shown(column));
                codes.question(&cause, code, "it means no tie")?;
            }
        }
        Ok(())
    }

    /// Finds the weights and the unused columns. Says whether the header or the settings name the weights.
    fn find_weight(&mut self, filled: &[usize]) -> Parsed<bool> {
        let (source, has_names) = (self.source, self.columns.has_names());
        let is_free = |&column: &usize| {
            Some(column) != self.link && self.selection.conditions.iter().all(|used| used.column != column)
        };
        let mut unused: Vec<usize> = filled.iter().copied().filter(is_free).collect();
        unused.retain(|column| !self.ends.contains(column));
        let is_called = |name| unused.iter().copied().find(|&column| keyword(self.name(column)) == name);
        let named = headings::WEIGHT_NAMES.into_iter().find_map(is_called);
        let are_first = filled.iter().take(2).all(|column| self.ends.contains(column));
        let by_place = match unused[..] {
            _ if self.has_indicator() || named.is_some() => None,
            [only] if has_names => Some(only).filter(|&only| self.may_be_weights(only)),
            _ if has_names || !are_first => None,
            _ => Some(filled.get(2).copied().unwrap_or(self.ends[1] + 1)).filter(is_free),
        };
        if !has_names && source.weight_column.is_none() && source.ends.is_none() {
            by_place.map_or(Ok(()), |third| self.check_third(third))?;
        }
        let is_usable =
            |&column: &usize| keyword(self.name(column)) == "weight" || self.holds_weights(column);
        self.weight = match &source.weight_column {
            None => named.or(by_place).filter(is_usable),
            Some(_) if source.ignores_weights() => None,
            Some(wanted) => Some(self.given_weight(wanted)?),
        };
        unused.retain(|&column| Some(column) != self.weight);
        self.unused = unused;
        self.has_values = self.has_indicator() || self.filled_weight().is_some();
        Ok(named.is_some() || source.weight_column.is_some())
    }

    /// The weights' column, if it has any.
    pub fn filled_weight(&self) -> Option<usize> {
        self.weight.filter(|&column| column < self.columns.count && self.profile.distinct(column) > 0)
    }

    /// Whether the one further column under a header may hold weights, whatever its name.
    fn may_be_weights(&self, column: usize) -> bool {
        let (name, key) = (self.name(column), keyword(self.name(column)));
        let is_other =
            headings::OTHER_NAMES.iter().any(|other| key.starts_with(other) || key.ends_with(other));
        let leads = self.ends.iter().all(|&end| column < end);
        let is_time = leads && (headings::names_times(name) || self.profile.is_rising(column));
        !(is_other || headings::names_layers(name) || is_time)
    }

    /// Whether most of a column can be weights. A stray word among them is then refused at its line.
    fn holds_weights(&self, column: usize) -> bool {
        let words = self.cells(column).filter(|cell| is_word(cell) && !cell.starts_with('{'));
        2 * words.count() <= self.cells(column).count()
    }

    /// `Ann Lee Bob` and Cytoscape's `a binds b` would be misread as a tie between their first two words.
    fn check_third(&self, third: usize) -> Parsed<()> {
        let (sample, [first, second]) = (&self.sample, self.ends);
        let is_named = self.cells(first).chain(self.cells(second)).any(is_word);
        let has_one_verb =
            sample.len() > 2 && sample.iter().all(|row| row.get(second) == sample[0].get(second));
        if !is_named
            || !(self.rows.separator == Separator::Spaces || has_one_verb)
            || self.holds_weights(third)
        {
            return Ok(());
        }
        let line = find_row(&self.rows, |row| is_word(cell(row, third)))?;
        let cause =
            "the third column holds words; if they belong to names that have spaces, put those in quotes";
        Err(ask(cause, [second, third].map(|to| self.columns.as_ends([first, to]))))
            .at_line(line.unwrap_or(1))
    }

    fn given_weight(&self, wanted: &str) -> Parsed<usize> {
        // networkx keeps attributes in a dictionary.
        let is_keyed =
            self.cells(2).any(|cell| cell.starts_with('{') && cell.contains(&format!("'{wanted}'")));
        let column = if is_keyed { 2 } else { self.columns.find("--weight-column", wanted)? };
        if self.ends.contains(&column) {
            fail!("--weight-column: column `{wanted}` holds nodes");
        }
        Ok(column)
    }

    fn tell(&self, notes: &mut Notes) {
        let Self { columns, unused, .. } = self;
        if self.ends == [0, 1] && unused.is_empty() && columns.names.len() <= 2 {
            return;
        }
        let (_, mut notice) = columns.as_ends(self.ends);
        if let Some(column) = self.weight.filter(|&column| column < columns.count) {
            notice += &format!(", with weights in {}", columns.shown(column));
        }
        if !unused.is_empty() {
            let ignored: Vec<String> = unused.iter().map(|&column| columns.shown(column)).collect();
            notice += &format!("; ignored {} (--weight-column names the weights)", listed(&ignored));
        }
        notes.push(notice);
    }
}
