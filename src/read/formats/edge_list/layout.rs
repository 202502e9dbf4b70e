//! Which column of an edge list is which.

use std::ops::Range;

use super::columns::Columns;
use super::top::{Top, konect_kind};
use super::{ends, others};
use crate::error::{Error, Result, refuse};
use crate::read::Source;
use crate::read::cells::{self, Cells, Separator, is_word, keyword};
use crate::read::codes::{self, Codes};
use crate::read::doubt::Notes;
use crate::read::selection::{Outcome, Selection};
use crate::read::sheet::{Rows, Sheet};
use crate::read::tables::headings::{self, OTHER_NAMES, WEIGHT_NAMES, named_ends};
use crate::read::tables::profile::Profile;
use crate::read::text::begins;
use crate::read::ties::Link;
use crate::words::listed;

pub struct Layout<'a> {
    /// From the first tie.
    pub rows: Rows<'a>,
    /// The usual number of cells in a row.
    pub width: usize,
    pub ends: [usize; 2],
    /// What the header calls the ends.
    pub end_names: Option<[String; 2]>,
    pub weight: Option<usize>,
    /// Whether the rows give weights, or say yes or no.
    pub has_values: bool,
    /// Gephi's column that says `Directed` or `Undirected`.
    pub link: Option<usize>,
    selection: Selection,
    /// The column of each of the selection's conditions, and whether an empty cell there means "no".
    pub selecting: Vec<(usize, bool)>,
    /// The number of columns, if a header or KONECT's conventions account for them.
    pub named_columns: Option<usize>,
    pub directed: Option<bool>,
    pub two_mode: bool,
    /// Whether the two modes are known to be numbered separately.
    pub is_konect: bool,
    /// Every node's number, if a line of counts gives them.
    pub numbers: Option<Range<u64>>,
}

impl<'a> Layout<'a> {
    pub fn new(sheet: &Sheet<'a>, source: &Source, notes: &mut Notes) -> Result<Self> {
        let konect = konect_kind(sheet);
        let says = |words| sheet.comments.iter().any(|line| begins(line, words));
        let mut undirected = matches!(konect, Some("sym" | "bip")) || says("undirected graph");
        let mentions = |word: &str| {
            sheet.comments.iter().any(|line| headings::words(line).iter().any(|found| found == word))
        };
        if !undirected
            && konect.is_none()
            && source.directed.is_none()
            && mentions("undirected")
            && !mentions("directed")
        {
            undirected = true;
            notes.warn(
                "guessed from a comment that ties have no direction; give --directed if they have one".into(),
            );
        }
        let two_mode = source.two_mode == Some(true) || konect == Some("bip");
        let Top { rows, body, names, numbers } = Top::new(sheet, two_mode, source, notes)?;
        let count = names.as_ref().map_or_else(|| body.iter().map(Vec::len).max().unwrap_or(0), Vec::len);
        let mut layout = Self {
            width: sheet.width,
            ends: [0, 1],
            end_names: None,
            weight: None,
            has_values: false,
            link: None,
            selection: Selection::new(source)?,
            selecting: vec![],
            named_columns: names
                .as_ref()
                .map(|names| names.len().max(2))
                .or(konect.map(|_| sheet.width.max(4))),
            directed: (undirected || konect.is_some() || says("directed graph")).then_some(!undirected),
            two_mode,
            is_konect: konect.is_some(),
            numbers,
            rows,
        };
        let columns =
            Columns { file: sheet.rows.text.name, names: names.unwrap_or_default(), count: count.max(2) };
        layout.assign(&columns, &body, source, notes)?;
        Ok(layout)
    }

    pub fn outcome(&self, cells: &Cells) -> Outcome {
        self.selection.outcome(|condition| {
            let (column, empty_means_no) = self.selecting[condition];
            cells.get(column).map(AsRef::as_ref).filter(|cell: &&str| !(empty_means_no && cell.is_empty()))
        })
    }

    fn assign(
        &mut self,
        columns: &Columns,
        body: &[Cells],
        source: &Source,
        notes: &mut Notes,
    ) -> Result<()> {
        let has_header = !columns.names.is_empty();
        let is_used = |&column: &usize| match has_header {
            true => !["", "unnamed0"].contains(&keyword(columns.name(column)).as_str()),
            false => body.iter().any(|row| row.get(column).is_some_and(|cell| !cell.is_empty())),
        };
        let mut unused: Vec<usize> = (0..columns.count).filter(is_used).collect();
        // Two columns leave nothing to weigh, which keeps the largest files fast.
        let weighs = columns.count > 2 || !self.selection.conditions.is_empty();
        let profile = weighs.then(|| Profile::new(&self.rows, columns.count, |_| true));
        let are_first = self.choose_ends(columns, &unused, body, profile.as_ref(), source, notes)?;
        self.end_names = has_header.then(|| self.ends.map(|end| columns.name(end).into()));
        self.find_conditions(columns, profile.as_ref(), source, notes)?;
        let is_link =
            |&column: &usize| body.iter().any(|row| row.get(column).and_then(|cell| link(cell)).is_some());
        self.link = columns.names.iter().position(|name| keyword(name) == "type").filter(is_link);
        let third = unused.get(2).copied().unwrap_or(self.ends[1] + 1);
        unused.retain(|column| {
            !self.ends.contains(column)
                && Some(*column) != self.link
                && !self.selecting.iter().any(|used| used.0 == *column)
        });
        let has_indicator = self.selection.conditions.iter().any(|condition| condition.is_indicator);
        let named = WEIGHT_NAMES
            .iter()
            .find_map(|name| unused.iter().copied().find(|&column| keyword(columns.name(column)) == *name));
        let guessed = match &unused[..] {
            _ if has_indicator => None,
            &[only] if has_header => {
                Some(only).filter(|&only| self.may_be_weights(columns, only, profile.as_ref()))
            }
            _ if has_header || !are_first || self.selecting.iter().any(|used| used.0 == third) => None,
            _ => Some(third),
        };
        if !has_header
            && are_first
            && source.weight_column.is_none()
            && source.ends.is_none()
            && self.selecting.is_empty()
        {
            self.check_third(third, body)?;
        }
        let usual = named
            .or(guessed)
            .filter(|&column| keyword(columns.name(column)) == "weight" || holds_weights(body, column));
        self.weight = self.chosen_weight(source, columns, body, usual)?;
        unused.retain(|&column| Some(column) != self.weight);
        let holds_values = |column| {
            profile.as_ref().is_some_and(|profile| column < columns.count && profile.distinct(column) > 0)
        };
        self.has_values = has_indicator || self.weight.is_some_and(holds_values);
        if let Some(whole) = profile.filter(|_| !self.selection.is_settled && !self.is_konect) {
            let keeps = |row: &Cells| self.outcome(row) == Outcome::Kept;
            let profile = if self.selecting.is_empty() {
                whole
            } else {
                Profile::new(&self.rows, columns.count, keeps)
            };
            let question = others::Question {
                columns,
                profile: &profile,
                ends: self.ends,
                unused: &unused,
                weight: self.weight,
                is_weight_guessed: named.is_none()
                    && source.weight_column.is_none()
                    && self.weight.is_some_and(holds_numbers(&profile)),
                has_selector: has_indicator || source.min_weight.is_some() || source.ignores_weights(),
                codes: &Codes::new(source),
            };
            let asked = question.about_layers(notes).and_then(|()| question.about_indicators(notes));
            asked.map_err(|what| Error::Input(what).within(columns.file))?;
        }
        self.tell(columns, &unused, notes);
        Ok(())
    }

    /// Sets the ends, and says whether they are the first two columns that are `used`.
    fn choose_ends(
        &mut self,
        columns: &Columns,
        used: &[usize],
        body: &[Cells],
        profile: Option<&Profile>,
        source: &Source,
        notes: &mut Notes,
    ) -> Result<bool> {
        let first_two = used.get(..2).map(|pair| [pair[0], pair[1]]);
        if let Some(given) = &source.ends {
            let Some((from, to)) = given.split_once(',') else {
                refuse!(
                    "--ends takes two columns with a comma between them, as in --ends 2,3, not `{given}`"
                );
            };
            self.ends = [columns.find("--ends", from)?, columns.find("--ends", to)?];
            if self.ends[0] == self.ends[1] {
                refuse!("--ends: the two columns must differ");
            }
            return Ok(first_two.is_some_and(|pair| pair.iter().all(|end| self.ends.contains(end))));
        }
        let named = named_ends(&columns.names);
        let usual = match named.or(first_two) {
            Some(ends) => ends,
            None if columns.names.len() <= 2 => [0, 1],
            None => {
                return Err(self
                    .rows
                    .fault("the header names fewer than two columns: give --ends with their numbers"));
            }
        };
        self.ends = usual;
        if let Some(profile) = profile.filter(|_| used.len() > 2 && !self.is_konect) {
            let question = ends::Question {
                columns,
                profile,
                usual,
                is_named: named.is_some(),
                two_mode: self.two_mode,
            };
            self.ends = question.answer(notes).map_err(|what| Error::Input(what).within(columns.file))?;
        } else if !self.two_mode && headings::run_from_to(columns.name(usual[1]), columns.name(usual[0])) {
            self.ends = [usual[1], usual[0]];
            notes.warn(format!("guessed from the header that ties run from the second column to the first; --ends {},{} says otherwise", usual[0] + 1, usual[1] + 1));
        }
        if let (None, &[a, b, c, ..]) = (named, used)
            && self.ends == usual
            && has_other_shape([a, b, c].map(|column| columns.name(column)), body, a)
        {
            return Err(self.rows.fault(
                "the header does not show which two columns hold the ends of a tie: give --ends A,B, or --format \
                 adjacency-list if each row lists a node and then its ties",
            ));
        }
        Ok(Some(self.ends) == first_two || first_two.is_none())
    }

    fn find_conditions(
        &mut self,
        columns: &Columns,
        profile: Option<&Profile>,
        source: &Source,
        notes: &mut Notes,
    ) -> Result<()> {
        let codes = Codes::new(source);
        for condition in &mut self.selection.conditions {
            let column = columns.find("--where", &condition.column)?;
            let mut empty_means_no = true;
            if let Some(profile) = profile {
                let is_usual = codes::is_beside_yes_and_no;
                condition.is_indicator &= !headings::names_layers(columns.name(column))
                    && profile.all(column, |cell| {
                        cells::truth(cell).is_some() || codes.has(cell) || is_usual(cell)
                    });
                empty_means_no = !profile.any(column, |cell| cells::truth(cell) == Some(false));
                let unnamed =
                    profile.texts(column).into_iter().find(|cell| is_usual(cell) && !codes.has(cell));
                if let Some(code) = unnamed.filter(|_| condition.is_indicator) {
                    let cause = format!("{} holds {code} as well as yes and no", columns.shown(column));
                    let asked = codes.question(&cause, code, "it means no tie", notes);
                    asked.map_err(|what| Error::Input(what).within(columns.file))?;
                }
            }
            self.selecting.push((column, empty_means_no));
        }
        Ok(())
    }

    /// Whether the one further column under a header may hold weights, whatever its name.
    fn may_be_weights(&self, columns: &Columns, column: usize, profile: Option<&Profile>) -> bool {
        let (name, key) = (columns.name(column), keyword(columns.name(column)));
        let is_other = OTHER_NAMES.iter().any(|name| key.starts_with(name) || key.ends_with(name));
        let is_no_weight = |profile: &Profile| {
            let leads = column < self.ends[0].min(self.ends[1]);
            headings::names_layers(name)
                || (leads && (headings::names_times(name) || profile.is_rising(column)))
        };
        !is_other && !profile.is_some_and(is_no_weight)
    }

    /// `Ann Lee Bob` and Cytoscape's `a binds b` would be misread as a tie between their first two words.
    fn check_third(&self, third: usize, body: &[Cells]) -> Result<()> {
        let is_named = body
            .iter()
            .any(|row| self.ends.iter().any(|&end| row.get(end).is_some_and(|cell| is_word(cell))));
        let has_one_verb =
            body.len() > 2 && body.iter().all(|row| row.get(self.ends[1]) == body[0].get(self.ends[1]));
        if !is_named
            || !(self.rows.separator == Separator::Spaces || has_one_verb)
            || holds_weights(body, third)
        {
            return Ok(());
        }
        let (mut rows, mut cells) = (self.rows.clone(), Cells::new());
        while rows.next(&mut cells)? && !cells.get(third).is_some_and(|cell| is_word(cell)) {}
        Err(rows.fault(
            "the third column holds words: put names that have spaces in quotes, or give --ends with the numbers \
             of the two columns between which ties run",
        ))
    }

    fn chosen_weight(
        &self,
        source: &Source,
        columns: &Columns,
        body: &[Cells],
        usual: Option<usize>,
    ) -> Result<Option<usize>> {
        let Some(wanted) = &source.weight_column else { return Ok(usual) };
        if source.ignores_weights() {
            return Ok(None);
        }
        // networkx keeps attributes in a dictionary.
        let has_key = |cell: &str| cell.starts_with('{') && cell.contains(&format!("'{wanted}'"));
        let is_keyed = body.first().and_then(|row| row.get(2)).is_some_and(|cell| has_key(cell));
        let column = columns
            .find("--weight-column", wanted)
            .or_else(|fault| if is_keyed { Ok(2) } else { Err(fault) })?;
        if self.ends.contains(&column) {
            refuse!("--weight-column: column `{wanted}` holds nodes");
        }
        Ok(Some(column))
    }

    fn tell(&self, columns: &Columns, unused: &[usize], notes: &mut Notes) {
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

/// Whether the first three names suggest a row for each node (`pupil, friend1, friend2`), or that the first
/// column, at `index`, only counts the ties.
fn has_other_shape(names: [&str; 3], body: &[Cells], index: usize) -> bool {
    let [first, second, third] = names.map(headings::stem);
    let numbers: Vec<_> = body.iter().map(|row| cells::whole(row.get(index)?)).collect();
    let counts = numbers
        .windows(2)
        .all(|pair| pair[0].is_some() && pair[0] == pair[1].and_then(|next| next.checked_sub(1)));
    let is_counter = ["id", "index", "edge", "edgeid", "tie", "no", "row", "x"]
        .contains(&keyword(names[0]).as_str())
        && counts;
    (second == third && first != second) || (is_counter && !headings::names_weights(names[2]))
}

/// Whether most of a column can be weights. A stray word among them is then refused at its line.
fn holds_weights(body: &[Cells], column: usize) -> bool {
    let cells = body.iter().filter_map(|row| row.get(column)).filter(|cell| !cell.is_empty());
    2 * cells.clone().filter(|cell| is_word(cell) && !cell.starts_with('{')).count() <= cells.count()
}

/// networkx's dictionaries name their weights, so only bare numbers are a guess.
fn holds_numbers(profile: &Profile) -> impl Fn(usize) -> bool {
    move |column| column < profile.columns.len() && !profile.any(column, |cell| cell.starts_with('{'))
}
