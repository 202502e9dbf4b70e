//! Which column of an edge list is which.

use std::ops::Range;

use super::ends;
use super::further::Further;
use super::header::{self, Header, find_row};
use crate::error::{Result, refuse};
use crate::read::Source;
use crate::read::cells::{self, Cells, Separator, is_word, keyword};
use crate::read::codes::{self, Codes};
use crate::read::doubt::Notes;
use crate::read::formats::columns::Columns;
use crate::read::selection::{Outcome, Selection};
use crate::read::sheet::{Rows, Sheet};
use crate::read::tables::headings::{self, OTHER_NAMES, WEIGHT_NAMES, named_ends};
use crate::read::tables::profile::Profile;
use crate::read::ties::Link;
use crate::words::listed;

pub struct Layout<'a> {
    /// From the first tie.
    pub rows: Rows<'a>,
    /// The first few of `rows`.
    sample: Vec<Cells<'a>>,
    pub columns: Columns<'a>,
    /// The usual number of cells in a row.
    pub width: usize,
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    /// Whether nothing shows that this column holds weights, so that it may not rule out a tie.
    pub is_weight_in_doubt: bool,
    /// Whether the rows give weights, or say yes or no.
    pub has_values: bool,
    /// Gephi's column that says `Directed` or `Undirected`.
    pub link: Option<usize>,
    selection: Selection,
    /// The column of each of the selection's conditions, and whether an empty cell there means "no".
    pub selecting: Vec<(usize, bool)>,
    pub directed: Option<bool>,
    pub two_mode: bool,
    /// Whether the file follows KONECT's conventions, which leave nothing in doubt.
    pub is_konect: bool,
    /// Every node's number, if a line of counts gives them.
    pub numbers: Range<u64>,
}

impl<'a> Layout<'a> {
    pub fn new(sheet: &Sheet<'a>, source: &Source, is_covariate: bool, notes: &mut Notes) -> Result<Self> {
        let konect = header::konect_kind(sheet);
        let two_mode = source.two_mode == Some(true) || konect == Some("bip");
        let Header { rows, sample, names, numbers } = Header::new(sheet, source, notes)?;
        let count =
            if names.is_empty() { sample.iter().map(Vec::len).max().unwrap_or(0) } else { names.len() };
        let is_link =
            |&column: &usize| sample.iter().any(|row| row.get(column).and_then(|cell| link(cell)).is_some());
        let mut layout = Self {
            link: names.iter().position(|name| keyword(name) == "type").filter(is_link),
            columns: Columns { file: rows.text.name, names, count: count.max(2) },
            width: sheet.width,
            ends: [0, 1],
            weight: None,
            is_weight_in_doubt: false,
            has_values: false,
            selection: Selection::new(source)?,
            selecting: vec![],
            directed: header::stated_direction(sheet),
            two_mode,
            is_konect: konect.is_some(),
            numbers: if two_mode { 0..0 } else { numbers },
            rows,
            sample,
        };
        layout.assign(source, notes)?;
        layout.is_weight_in_doubt &= !is_covariate;
        Ok(layout)
    }

    pub fn outcome(&self, cells: &Cells) -> Outcome {
        self.selection.outcome(|condition| {
            let (column, empty_means_no) = self.selecting[condition];
            cells.get(column).map(AsRef::as_ref).filter(|cell: &&str| !(empty_means_no && cell.is_empty()))
        })
    }

    /// A column's cells in the sample, without the empty ones.
    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.sample
            .iter()
            .filter_map(move |row| row.get(column))
            .map(AsRef::as_ref)
            .filter(|cell: &&str| !cell.is_empty())
    }

    fn assign(&mut self, source: &Source, notes: &mut Notes) -> Result<()> {
        let count = self.columns.count;
        let is_filled = |&column: &usize| match self.columns.names.get(column) {
            Some(name) => !["", "unnamed0"].contains(&keyword(name).as_str()),
            None => self.cells(column).next().is_some(),
        };
        let filled: Vec<usize> = (0..count).filter(is_filled).collect();
        // Two columns leave nothing to judge, which keeps the largest files fast.
        let is_judged = count > 2 || source.has_conditions();
        let mut judged = self.rows.clone();
        if !is_judged {
            judged.lines.rest = "";
        }
        let mut profile = Profile::new(&judged, count, |_| true);
        self.ends = self.find_ends(&filled, &profile, source, notes)?;
        self.find_conditions(&profile, source, notes)?;
        let is_free = |column: &usize| {
            Some(*column) != self.link && !self.selecting.iter().any(|used| used.0 == *column)
        };
        let mut unused: Vec<usize> =
            filled.iter().copied().filter(|column| !self.ends.contains(column) && is_free(column)).collect();

        let has_indicator = self.selection.conditions.iter().any(|condition| condition.is_indicator);
        let is_called =
            |name| unused.iter().copied().find(|&column| keyword(self.columns.name(column)) == name);
        let named = WEIGHT_NAMES.into_iter().find_map(is_called);
        let are_first = filled.iter().take(2).all(|column| self.ends.contains(column));
        let by_place = match unused[..] {
            _ if has_indicator || named.is_some() => None,
            [only] if !self.columns.names.is_empty() => {
                Some(only).filter(|&only| self.may_be_weights(only, &profile))
            }
            _ if !self.columns.names.is_empty() || !are_first => None,
            _ => Some(filled.get(2).copied().unwrap_or(self.ends[1] + 1)).filter(is_free),
        };
        if let Some(third) = by_place.filter(|_| {
            self.columns.names.is_empty() && source.weight_column.is_none() && source.ends.is_none()
        }) {
            self.check_third(third, notes)?;
        }
        let usual = named
            .or(by_place)
            .filter(|&column| keyword(self.columns.name(column)) == "weight" || self.holds_weights(column));
        self.weight = if source.weight_column.is_some() { self.given_weight(source)? } else { usual };
        unused.retain(|&column| Some(column) != self.weight);
        let weight = self.weight.filter(|&column| column < count && profile.distinct(column) > 0);
        self.has_values = has_indicator || weight.is_some();
        self.tell(&unused, notes);
        if !is_judged || self.is_konect {
            return Ok(());
        }

        if !self.selecting.is_empty() {
            profile = Profile::new(&self.rows, count, |row| self.outcome(row) == Outcome::Kept);
        }
        // networkx's dictionaries name their weights.
        let is_bare = |&column: &usize| !profile.any(column, |cell| cell.starts_with('{'));
        let unnamed_weight =
            weight.filter(|_| named.is_none() && source.weight_column.is_none()).filter(is_bare);
        let further = Further {
            columns: &self.columns,
            profile: &profile,
            ends: self.ends,
            unused: &unused,
            weight,
            unnamed_weight,
        };
        let has_selector = has_indicator || source.min_weight.is_some() || source.ignores_weights();
        if !self.selection.is_settled {
            further.check_layers(notes).map_err(|what| self.columns.fault(what))?;
            if !has_selector {
                further
                    .check_indicators(&Codes::new(source), notes)
                    .map_err(|what| self.columns.fault(what))?;
            }
        }
        self.is_weight_in_doubt =
            !has_selector && unnamed_weight.is_some_and(|column| !further.is_surely_weight(column));
        Ok(())
    }

    fn find_ends(
        &self,
        filled: &[usize],
        profile: &Profile,
        source: &Source,
        notes: &mut Notes,
    ) -> Result<[usize; 2]> {
        let Self { columns, two_mode, .. } = self;
        if let Some(given) = &source.ends {
            let Some((from, to)) = given.split_once(',') else {
                refuse!(
                    "--ends takes two columns with a comma between them, as in --ends 2,3, not `{given}`"
                );
            };
            let ends = [columns.find("--ends", from)?, columns.find("--ends", to)?];
            if ends[0] == ends[1] {
                refuse!("--ends: the two columns must differ");
            }
            return Ok(ends);
        }
        let mut usual = named_ends(&columns.names).or(filled.first_chunk().copied()).unwrap_or([0, 1]);
        if filled.len() < 2 && columns.names.len() > 2 {
            return Err(self
                .rows
                .fault("the header names fewer than two columns: give --ends with their numbers"));
        }
        if filled.len() > 2 && !self.is_konect {
            usual =
                ends::find(columns, profile, usual, *two_mode, notes).map_err(|what| columns.fault(what))?;
        }
        Ok(if *two_mode { usual } else { ends::oriented(columns, usual) })
    }

    fn find_conditions(&mut self, profile: &Profile, source: &Source, notes: &mut Notes) -> Result<()> {
        let (columns, codes) = (&self.columns, Codes::new(source));
        for condition in &mut self.selection.conditions {
            let column = columns.find("--where", &condition.column)?;
            let is_answer = |cell: &str| cells::truth(cell).is_some() || codes.has(cell);
            condition.is_indicator &= !headings::names_layers(columns.name(column))
                && profile.all(column, |cell| is_answer(cell) || codes::is_beside_yes_and_no(cell));
            if let Some(code) =
                profile.texts(column).into_iter().find(|cell| condition.is_indicator && !is_answer(cell))
            {
                let cause = format!("{} holds {code} as well as yes and no", columns.shown(column));
                codes.question(&cause, code, "it means no tie", notes).map_err(|what| columns.fault(what))?;
            }
            self.selecting.push((column, !profile.any(column, |cell| cells::truth(cell) == Some(false))));
        }
        Ok(())
    }

    /// Whether the one further column under a header may hold weights, whatever its name.
    fn may_be_weights(&self, column: usize, profile: &Profile) -> bool {
        let (name, key) = (self.columns.name(column), keyword(self.columns.name(column)));
        let is_other = OTHER_NAMES.iter().any(|other| key.starts_with(other) || key.ends_with(other));
        let leads = self.ends.iter().all(|&end| column < end);
        !(is_other
            || headings::names_layers(name)
            || (leads && (headings::names_times(name) || profile.is_rising(column))))
    }

    /// Whether most of a column can be weights. A stray word among them is then refused at its line.
    fn holds_weights(&self, column: usize) -> bool {
        2 * self.cells(column).filter(|cell| is_word(cell) && !cell.starts_with('{')).count()
            <= self.cells(column).count()
    }

    /// `Ann Lee Bob` and Cytoscape's `a binds b` would be misread as a tie between their first two words.
    fn check_third(&self, third: usize, notes: &mut Notes) -> Result<()> {
        let is_named = self.ends.iter().any(|&end| self.cells(end).any(is_word));
        let has_one_verb = self.sample.len() > 2
            && self.sample.iter().all(|row| row.get(self.ends[1]) == self.sample[0].get(self.ends[1]));
        if !is_named
            || !(self.rows.separator == Separator::Spaces || has_one_verb)
            || self.holds_weights(third)
        {
            return Ok(());
        }
        let line = find_row(&self.rows, |row| row.get(third).is_some_and(|cell| is_word(cell)))?;
        let reading = |to| self.columns.as_ends([self.ends[0], to]);
        let cause =
            "the third column holds words; if they belong to names that have spaces, put those in quotes";
        Err(self.rows.text.fault(line.unwrap_or(1), notes.ask(cause, [self.ends[1], third].map(reading))))
    }

    fn given_weight(&self, source: &Source) -> Result<Option<usize>> {
        let Some(wanted) = source.weight_column.as_ref().filter(|_| source.names_weights()) else {
            return Ok(None);
        };
        // networkx keeps attributes in a dictionary.
        let is_keyed =
            self.cells(2).any(|cell| cell.starts_with('{') && cell.contains(&format!("'{wanted}'")));
        let column = if is_keyed { 2 } else { self.columns.find("--weight-column", wanted)? };
        if self.ends.contains(&column) {
            refuse!("--weight-column: column `{wanted}` holds nodes");
        }
        Ok(Some(column))
    }

    fn tell(&self, unused: &[usize], notes: &mut Notes) {
        let columns = &self.columns;
        if self.ends == [0, 1] && unused.is_empty() && columns.names.len() <= 2 {
            return;
        }
        let [from, to] = self.ends.map(|end| columns.shown(end));
        let mut notice = format!("ties run from {from} to {to}");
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

/// A cell of Gephi's `Type` column.
pub fn link(cell: &str) -> Option<Link> {
    let is = |word| cell.eq_ignore_ascii_case(word);
    if is("directed") { Some(Link::Arc) } else { (is("undirected") || is("mutual")).then_some(Link::Edge) }
}
