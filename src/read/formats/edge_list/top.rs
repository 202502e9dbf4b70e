//! What the top of an edge list says: comments, a line of counts, and a header.

use std::borrow::Cow;
use std::ops::Range;

use crate::error::Result;
use crate::read::cells::{self, Cells, Separator, is_word, keyword};
use crate::read::doubt::{Notes, Reading, Support, weigh};
use crate::read::sheet::{Rows, Sheet};
use crate::read::tables::headings::{self, OTHER_NAMES, WEIGHT_NAMES, named_ends};
use crate::read::text::excerpt;
use crate::read::{Source, limits};
use crate::words::counted;

pub struct Top<'a> {
    /// From the first tie.
    pub rows: Rows<'a>,
    /// The first few of `rows`.
    pub body: Vec<Cells<'a>>,
    pub names: Option<Cells<'a>>,
    /// Every node's number, if a line of counts gives them.
    pub numbers: Option<Range<u64>>,
}

impl<'a> Top<'a> {
    pub fn new(sheet: &Sheet<'a>, two_mode: bool, source: &Source, notes: &mut Notes) -> Result<Self> {
        let mut top =
            Self { rows: sheet.rows.clone(), body: sheet.sample.clone(), names: None, numbers: None };
        let (mut below, mut first) = (sheet.rows.clone(), Cells::new());
        below.next(&mut first)?;
        if source.header != Some(false) && konect_kind(sheet).is_none() {
            let has_counts = top.read_counts(two_mode, &first, &below, sheet.width, source, notes)?;
            let has_header =
                !has_counts && (source.header == Some(true) || is_header(sheet, &below, source, notes)?);
            if has_header {
                notes.push(format!(
                    "took line {} as a header: {}",
                    below.lines.number,
                    excerpt(&first.join(" "))
                ));
                top.names = Some(first);
            }
            if has_counts || has_header {
                top.rows = below;
                top.body.remove(0);
            }
        }
        top.names = top.names.or_else(|| commented_header(sheet, source));
        top.name_row_names();
        Ok(top)
    }

    /// R's write.table gives the row names no heading.
    fn name_row_names(&mut self) {
        let Self { names: Some(names), body, rows, .. } = self else { return };
        if !body.is_empty()
            && body.iter().all(|row| row.len() == names.len() + 1 && cells::whole(&row[0]).is_some())
            && body.iter().zip(&body[1..]).all(|(row, next)| row[0] != next[0])
            && (rows.lines.rest.starts_with('"')
                || body.iter().zip(1..).all(|(row, n)| cells::whole(&row[0]) == Some(n)))
        {
            names.insert(0, "".into());
        }
    }

    /// Whether the first row gives `nodes`, `nodes ties` or `nodes nodes ties`.
    fn read_counts(
        &mut self,
        two_mode: bool,
        first: &Cells,
        below: &Rows,
        width: usize,
        source: &Source,
        notes: &mut Notes,
    ) -> Result<bool> {
        let filled = first.iter().filter(|cell| !cell.is_empty());
        let (nodes, ties, alone) =
            match filled.map(|cell| cells::whole(cell)).collect::<Option<Vec<_>>>().as_deref() {
                Some(&[nodes]) if first.len() == 1 => (nodes, nodes, true),
                Some(&[nodes, ties]) => (nodes, ties, false),
                Some(&[nodes, again, ties]) if nodes == again => (nodes, ties, false),
                _ => return Ok(false),
            };
        let stands_out = first.len() != width || alone || source.header == Some(true);
        let Some(body) = Survey::new(below.clone(), if stands_out { u64::MAX } else { nodes })? else {
            return Ok(false);
        };
        let start = u64::from(!body.has_zero);
        let fits = body.largest.is_some_and(|largest| largest < nodes.saturating_add(start));
        let is_like_a_tie = !stands_out && body.largest.is_some() && first.len() == 2;
        let shown = excerpt(&first.join(" "));
        let doubt = || {
            below.fault(format!(
                "{shown} may be a tie or the counts of nodes and ties ({} follow): give --no-header or \
                 --header",
                counted(body.rows as usize, "line")
            ))
        };
        if ties != body.rows && !(alone && (fits || body.largest.is_none())) {
            let looks_counted =
                body.largest == Some(nodes.saturating_add(start).saturating_sub(1)) && ties / 2 > nodes;
            return if is_like_a_tie && looks_counted && body.rows > nodes {
                Err(doubt())
            } else {
                Ok(false)
            };
        }
        if body.rows == 0 || (body.largest.is_some() && !fits && !stands_out) {
            return Ok(false);
        }
        if is_like_a_tie && ties <= nodes && body.largest == Some(nodes) {
            return Err(doubt());
        }
        // A lone number that equals the number of lines counts the ties.
        if fits && !two_mode && !(alone && ties == body.rows) {
            limits::nodes(nodes, below.text.body.len()).map_err(|what| below.fault(what))?;
            self.numbers = Some(start..start + nodes);
        }
        let told = format!(
            "took line {} as counts, not as a tie: {shown}; --no-header says otherwise",
            below.lines.number
        );
        if is_like_a_tie {
            notes.warn(told)
        } else {
            notes.push(told)
        }
        Ok(true)
    }
}

/// Whether the top of a sheet has the words of an edge list: its ends, a weight or a date, or KONECT's kind.
pub fn names_its_columns(sheet: &Sheet) -> bool {
    let is_known = |name: &str| WEIGHT_NAMES.iter().chain(&OTHER_NAMES).any(|known| *known == keyword(name));
    let is_header =
        |names: &Cells| named_ends(names).is_some() || names.iter().skip(2).any(|name| is_known(name));
    let names_roles = sheet.sample[0].windows(2).any(|pair| headings::run_from_to(&pair[0], &pair[1]));
    konect_kind(sheet).is_some()
        || names_roles
        || is_header(&sheet.sample[0])
        || sheet.commented_header().as_ref().is_some_and(is_header)
}

pub fn konect_kind<'a>(sheet: &Sheet<'a>) -> Option<&'a str> {
    sheet.comments.first()?.split_whitespace().next().filter(|word| ["sym", "asym", "bip"].contains(word))
}

/// Whether the settings call a column by one of these names.
fn is_named_in(names: &Cells, source: &Source) -> bool {
    let ends = source.ends.iter().flat_map(|ends| ends.split(','));
    let conditions = source.conditions.iter().filter_map(|condition| Some(condition.split_once('=')?.0));
    let weight = source.weight_column.as_deref().filter(|_| source.names_weights());
    let is_there =
        |wanted: &str| is_word(wanted) && names.iter().any(|name| name.eq_ignore_ascii_case(wanted.trim()));
    ends.chain(conditions).chain(weight).any(is_there)
}

/// The last comment, if it names the columns and is not a sentence that happens to have as many words.
fn commented_header<'a>(sheet: &Sheet<'a>, source: &Source) -> Option<Cells<'a>> {
    sheet.commented_header().filter(|names| {
        let has_marks = matches!(sheet.rows.separator, Separator::Mark(mark) if sheet.comments.last().is_some_and(|line| line.contains(mark)));
        let has_pair = names.windows(2).any(|pair| headings::are_paired(&pair[0], &pair[1]));
        let is_like_one = (has_marks || has_pair) && names.len() > 2 && names.iter().all(|name| is_word(name));
        // A tie may have been commented out.
        let is_a_row = sheet.sample.iter().flatten().any(|cell| names.contains(cell));
        named_ends(names).is_some() || is_named_in(names, source) || (is_like_one && !is_a_row)
    })
}

fn is_header(sheet: &Sheet, below: &Rows, source: &Source, notes: &mut Notes) -> Result<bool> {
    let (first, body) = (&sheet.sample[0], &sheet.sample[1..]);
    // pandas and R leave the cell above their row names empty.
    let heads_row_names =
        first.len() > 2 && first[0].is_empty() && body.first().is_some_and(|row| !row[0].is_empty());
    if named_ends(first).is_some() || heads_row_names || is_named_in(first, source) {
        return Ok(true);
    }
    let names: Vec<&str> = first.iter().map(AsRef::as_ref).filter(|name| !name.is_empty()).collect();
    if names.len() < 2 || body.is_empty() {
        // The labels of a matrix that has lost its rows are no tie.
        return Ok(names.len() > 3 && names.iter().all(|name| is_word(name)));
    }
    // A column that was added later has a name, which is none of its values.
    let is_added = |column: usize| {
        column > 1 && is_word(names[column]) && body.iter().flatten().all(|cell| cell != names[column])
    };
    let counts_columns =
        (0..names.len()).all(|column| names[column] == column.to_string() || is_added(column));
    let [header, tie] = if counts_columns {
        support_for_numbers(sheet, below)?
    } else {
        support_for_names(sheet, &names, below)?
    };
    let readings = [
        Reading::new(false, tie, "it is a tie", "--no-header"),
        Reading::new(true, header, "it names the columns", "--header"),
    ];
    let cause = format!("the first row, {}, may be a header or a tie", excerpt(&names.join(" ")));
    weigh(&cause, readings, notes).map_err(|what| below.fault(what))
}

/// The support for a header and for a tie, where the first row is `0,1`: pandas writes that for columns that
/// have no names, and most lists that number their nodes from 0 begin with it.
fn support_for_numbers(sheet: &Sheet, below: &Rows) -> Result<[Support; 2]> {
    use Support::{Likely, Possible, RuledOut};
    let body = &sheet.sample[1..];
    let heads_numbers = |(column, name): (usize, &Cow<str>)| {
        is_word(name)
            && body.iter().all(|row| row.get(column).is_some_and(|cell| cells::number(cell).is_some()))
    };
    if body.iter().all(|row| row.iter().take(2).any(|cell| is_word(cell)))
        || sheet.sample[0].iter().enumerate().any(heads_numbers)
    {
        return Ok([Likely, RuledOut]);
    }
    // pandas writes no comments, and seldom anything but commas.
    let is_like_pandas = sheet.comments.is_empty() && sheet.rows.separator != Separator::Spaces;
    Ok(if recurs(below, 2, |cell| cells::whole(cell) == Some(0))? {
        let goes_on_from_it = body[0].iter().take(2).any(|cell| cell == "0") && sheet.sample[0].len() == 2;
        [Support::graded(false, is_like_pandas && !goes_on_from_it), Likely]
    } else if is_like_pandas || (body.len() > 2 && !recurs(below, 2, |cell| cells::whole(cell) == Some(1))?) {
        [Possible, Possible]
    } else {
        [Support::graded(false, sheet.comments.is_empty()), Likely]
    })
}

/// The same for any other first row.
fn support_for_names(sheet: &Sheet, names: &[&str], below: &Rows) -> Result<[Support; 2]> {
    use Support::{Likely, Possible, RuledOut};
    let (first, body) = (&sheet.sample[0], &sheet.sample[1..]);
    // Above the first column `no` is short for number.
    let is_name = |name: &str| {
        (is_word(name) && !name.starts_with('{')) || (name == first[0] && name.eq_ignore_ascii_case("no"))
    };
    let column = |index: usize| body.iter().map(move |row| row.get(index).map_or("", AsRef::as_ref));
    let heads_numbers =
        |index: usize| is_name(&first[index]) && column(index).all(|cell| cells::number(cell).is_some());
    if !names.iter().all(|name| is_name(name)) {
        return Ok(if heads_numbers(0) && heads_numbers(1) {
            [Likely, RuledOut]
        } else {
            [RuledOut, Likely]
        });
    }
    if (0..first.len()).any(heads_numbers) {
        let is_node = |name: &&str| body.iter().any(|row| row.iter().take(2).any(|cell| cell == name));
        return Ok([Likely, Support::graded(names[..2].iter().all(is_node), false)]);
    }
    if recurs(below, usize::MAX, |cell| names[..2].contains(&cell))? {
        return Ok([
            Support::graded(
                body.contains(first)
                    && headings::are_paired(names[0], names[1])
                    && names[..2].iter().all(|name| headings::is_plain(name)),
                false,
            ),
            Likely,
        ]);
    }
    // `node1 node2` above `node3 node4` is a tie like the others.
    let are_plain = names[..2].iter().all(|name| headings::is_plain(name))
        && !body[0].iter().any(|cell| headings::is_plain(cell));
    let name_roles =
        names.iter().take(20).any(|from| names.iter().take(20).any(|to| headings::run_from_to(from, to)));
    if are_plain || name_roles {
        return Ok([Likely, RuledOut]);
    }
    // A further column with few values would have the first row's again, if that were a tie.
    let stands_alone = |index: usize| {
        let values: hashbrown::HashSet<&str> = column(index).collect();
        4 * values.len() <= body.len() && !values.contains(first[index].as_ref()) && !values.contains("")
    };
    Ok([Support::graded((2..first.len()).any(stands_alone), true), Possible])
}

/// Whether a cell in the first `columns` columns of any of these rows passes the test.
fn recurs(rows: &Rows, columns: usize, test: impl Fn(&str) -> bool) -> Result<bool> {
    let (mut rows, mut cells) = (rows.clone(), Cells::new());
    while rows.next(&mut cells)? {
        if cells.iter().take(columns).any(|cell| test(cell)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The rows below a possible line of counts.
struct Survey {
    rows: u64,
    /// The largest node, if all are numbers.
    largest: Option<u64>,
    has_zero: bool,
}

impl Survey {
    /// Nothing if a node is above `limit`, which in most files is soon seen.
    fn new(mut rows: Rows, limit: u64) -> Result<Option<Self>> {
        let mut survey = Self { rows: 0, largest: Some(0), has_zero: false };
        let mut cells = Cells::new();
        let mut has_numbers = false;
        while rows.next(&mut cells)? {
            survey.rows += 1;
            for node in cells.iter().take(2).map(|cell| cells::whole(cell)) {
                survey.largest = survey.largest.zip(node).map(|(largest, node)| largest.max(node));
                survey.has_zero |= node == Some(0);
                has_numbers |= node.is_some();
            }
            if limit < u64::MAX && survey.largest.map_or(has_numbers, |largest| largest > limit) {
                return Ok(None);
            }
        }
        Ok(Some(survey))
    }
}
