//! What the top of an edge list says: comments, a line of counts, and a header.

use std::ops::Range;

use crate::read::choice::Columns;
use crate::read::formats::common::*;

pub struct Header<'a> {
    /// From the first tie.
    pub rows: Rows<'a>,
    /// The first few of `rows`.
    pub sample: Vec<Cells<'a>>,
    pub columns: Columns<'a>,
    /// Every node's number, if a line of counts gives them.
    pub numbers: Range<u64>,
}

impl<'a> Header<'a> {
    pub fn new(sheet: &Sheet<'a>, source: &Source, notes: &mut Notes) -> Parsed<Self> {
        let (mut below, mut first) = (sheet.rows.clone(), Cells::new());
        below.next(&mut first)?;
        let shown = excerpt(&first.join(" "));
        let top = match source.header {
            _ if konect_kind(sheet).is_some() => Top::Tie,
            Some(false) => Top::Tie,
            Some(true) => {
                as_counts(sheet, &below, true)?.filter(|top| *top != Top::Unclear).unwrap_or(Top::Names)
            }
            None => as_counts(sheet, &below, false)?.map_or_else(|| as_names(sheet, &below, source), Ok)?,
        };
        let (rows, sample) = if top == Top::Tie {
            (sheet.rows.clone(), sheet.sample.clone())
        } else {
            notes.push(format!("took line {} as a header: {shown}", below.lines.number));
            (below, sheet.sample[1..].to_vec())
        };
        let (mut names, numbers) = match top {
            Top::Tie => (commented_names(sheet, source), 0..0),
            Top::Counts(numbers) => (commented_names(sheet, source), numbers),
            Top::Names => (first, 0..0),
            Top::Unclear => {
                let header = "it names the columns, or counts the nodes and ties";
                let readings = [(Flag::Header(false), "it is a tie"), (Flag::Header(true), header)];
                let cause = format!("the first row, {shown}, may be a header or a tie");
                return Err(ask(&cause, readings)).at_line(rows.lines.number);
            }
        };
        // R's write.table gives the row names no heading.
        let is_quoted = rows.lines.rest.starts_with('"');
        let has_row_name = |(row, place): (&Cells, u64)| {
            row.len() == names.len() + 1
                && cells::whole(&row[0]).is_some_and(|name| is_quoted || name == place)
        };
        let differ = sample.windows(2).all(|pair| pair[0][0] != pair[1][0]);
        if !names.is_empty() && !sample.is_empty() && differ && sample.iter().zip(1..).all(has_row_name) {
            names.insert(0, "".into());
        }
        let count = if names.is_empty() { sample.iter().map(Vec::len).max() } else { Some(names.len()) };
        Ok(Self { rows, sample, columns: Columns { names, count: count.unwrap_or(0).max(2) }, numbers })
    }
}

/// What the first row is.
#[derive(PartialEq)]
enum Top {
    Tie,
    Names,
    /// With the nodes' numbers, if the counts give them.
    Counts(Range<u64>),
    Unclear,
}

/// Whether the top of a sheet has the words of an edge list: its ends, a weight or a date, or KONECT's kind.
pub fn names_its_columns(sheet: &Sheet) -> bool {
    let is_known =
        |name: &str| headings::names_weights(name) || headings::OTHER_NAMES.contains(&keyword(name).as_str());
    let is_header = |names: &Cells| {
        headings::named_ends(names).is_some() || names.iter().skip(2).any(|name| is_known(name))
    };
    konect_kind(sheet).is_some()
        || sheet.sample[0].windows(2).any(|pair| headings::run_from_to(&pair[0], &pair[1]))
        || is_header(&sheet.sample[0])
        || sheet.commented_header().as_ref().is_some_and(is_header)
}

pub fn konect_kind<'a>(sheet: &Sheet<'a>) -> Option<&'a str> {
    sheet.comments.first()?.split_whitespace().next().filter(|word| ["sym", "asym", "bip"].contains(word))
}

/// Whether the comments say that ties have a direction, as those of KONECT and SNAP do.
pub fn stated_direction(sheet: &Sheet) -> Option<bool> {
    let says = |start| sheet.comments.iter().any(|line| begins(line, start));
    let words: Vec<String> = sheet.comments.iter().flat_map(|line| headings::words(line)).collect();
    let mentions = |wanted: &str| words.iter().any(|word| word == wanted);
    match konect_kind(sheet) {
        Some(kind) => Some(kind == "asym"),
        None if says("undirected graph") => Some(false),
        None if says("directed graph") => Some(true),
        None => (mentions("undirected") && !mentions("directed") && !mentions("not")).then_some(false),
    }
}

/// Whether these are known for the names of columns: by those of the ends, or because the settings use one.
fn are_known(names: &Cells, source: &Source) -> bool {
    let ends = source.ends.iter().flat_map(|ends| ends.split(','));
    let conditions = source.conditions.iter().filter_map(|condition| Some(condition.split_once('=')?.0));
    let weight = source.weight_column.as_deref().filter(|_| source.names_weights());
    let is_there =
        |wanted: &str| is_word(wanted) && names.iter().any(|name| name.eq_ignore_ascii_case(wanted.trim()));
    headings::named_ends(names).is_some() || ends.chain(conditions).chain(weight).any(is_there)
}

/// The last comment, if it names the columns and is not a sentence that happens to have as many words.
fn commented_names<'a>(sheet: &Sheet<'a>, source: &Source) -> Cells<'a> {
    let has_marks = matches!(sheet.rows.separator, Separator::Mark(mark) if sheet.comments.last().is_some_and(|line| line.contains(mark)));
    let is_like_one = |names: &Cells| {
        let has_pair = names.windows(2).any(|pair| headings::are_paired(&pair[0], &pair[1]));
        // A tie may have been commented out.
        let is_a_row = sheet.sample.iter().flatten().any(|cell| names.contains(cell));
        (has_marks || has_pair) && names.len() > 2 && names.iter().all(|name| is_word(name)) && !is_a_row
    };
    let names = sheet.commented_header().unwrap_or_default();
    if are_known(&names, source) || is_like_one(&names) { names } else { vec![] }
}

/// What the first row is if it may give `nodes`, `nodes ties` or `nodes nodes ties`.
fn as_counts(sheet: &Sheet, below: &Rows, is_header: bool) -> Parsed<Option<Top>> {
    let first = &sheet.sample[0];
    let filled = first.iter().filter(|cell| !cell.is_empty());
    let (nodes, ties) = match filled.map(|cell| cells::whole(cell)).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[nodes]) if first.len() == 1 => (nodes, None),
        Some(&[nodes, ties]) => (nodes, Some(ties)),
        Some(&[nodes, again, ties]) if nodes == again => (nodes, Some(ties)),
        _ => return Ok(None),
    };
    let stands_out = first.len() != sheet.width || ties.is_none() || is_header;
    // The least and the greatest node, where a name counts as greater than any number.
    let (mut count, mut least, mut greatest, mut has_numbers) = (0, 1, 0, false);
    let past_the_count = find_row(below, |row| {
        count += 1;
        for number in row.iter().take(2).map(|cell| cells::whole(cell)) {
            (least, greatest) = (least.min(number.unwrap_or(1)), greatest.max(number.unwrap_or(u64::MAX)));
            has_numbers |= number.is_some();
        }
        !stands_out && has_numbers && greatest > nodes
    })?;
    let numbers = least..nodes.saturating_add(least);
    let (fits, has_names) = (numbers.contains(&greatest), greatest == u64::MAX);
    let is_like_a_tie = !stands_out && has_numbers && first.len() == 2;
    let counts_rows = ties.unwrap_or(nodes) == count;
    Ok(match ties {
        _ if past_the_count.is_some() || count == 0 || !(fits || has_names || stands_out) => None,
        Some(ties) if is_like_a_tie && counts_rows && ties <= nodes => Some(Top::Unclear),
        // Counts that no longer fit, as when the file was cut short.
        Some(ties) if !counts_rows => {
            (is_like_a_tie && greatest + 1 == numbers.end && ties / 2 > nodes && count > nodes)
                .then_some(Top::Unclear)
        }
        None if !(counts_rows || fits || has_names) => None,
        // A lone number that equals the number of lines counts the ties.
        _ if !fits || (ties.is_none() && counts_rows) => Some(Top::Counts(0..0)),
        _ => {
            limits::nodes(nodes, below.text.body.len()).at_line(below.lines.number)?;
            Some(Top::Counts(numbers))
        }
    })
}

/// What any other first row is.
fn as_names(sheet: &Sheet, below: &Rows, source: &Source) -> Parsed<Top> {
    let (first, body) = (&sheet.sample[0], &sheet.sample[1..]);
    let names: Vec<&str> = first.iter().map(AsRef::as_ref).filter(|name| !name.is_empty()).collect();
    let column = |index: usize| body.iter().map(move |row| cell(row, index));
    // Above the first column `no` is short for number.
    let is_name =
        |name: &str| (is_word(name) && !name.starts_with('{')) || (name == first[0] && keyword(name) == "no");
    let heads_numbers =
        |index: usize| is_name(&first[index]) && column(index).all(|cell| cells::number(cell).is_some());
    let names_if = |is_so| if is_so { Top::Names } else { Top::Tie };
    // pandas and R leave the cell above their row names empty.
    let heads_row_names =
        first.len() > 2 && first[0].is_empty() && column(0).next().is_some_and(|cell| !cell.is_empty());
    if heads_row_names || are_known(first, source) {
        return Ok(Top::Names);
    }
    if names.len() < 2 || body.is_empty() {
        // The labels of a matrix that has lost its rows are no tie.
        return Ok(names_if(names.len() > 3 && names.iter().all(|name| is_word(name))));
    }
    // pandas numbers its columns; one that was added later has a name, which is none of its values.
    let is_added =
        |index: usize| index > 1 && is_word(names[index]) && column(index).all(|cell| cell != names[index]);
    if (0..names.len()).all(|index| names[index] == index.to_string() || is_added(index)) {
        let heads_words = body.iter().all(|row| row.iter().take(2).any(|cell| is_word(cell)));
        let is_header = heads_words || (0..first.len()).any(heads_numbers);
        return if is_header { Ok(Top::Names) } else { as_0_and_1(sheet, below) };
    }
    if !names.iter().all(|name| is_name(name)) {
        return Ok(names_if(heads_numbers(0) && heads_numbers(1)));
    }
    if (0..first.len()).any(heads_numbers) {
        let is_node = |name: &&str| column(0).chain(column(1)).any(|cell| cell == *name);
        return Ok(if names[..2].iter().all(is_node) { Top::Unclear } else { Top::Names });
    }
    let are_plain = names[..2].iter().all(|name| headings::is_plain(name));
    if find_row(below, |row| row.iter().any(|cell| names[..2].contains(&cell.as_ref())))?.is_some() {
        let comes_again = are_plain && body.contains(first) && headings::are_paired(names[0], names[1]);
        return Ok(if comes_again { Top::Unclear } else { Top::Tie });
    }
    let leading = || names.iter().take(20);
    // `node1 node2` above `node3 node4` may be a tie like the others.
    let is_header = (are_plain && !body[0].iter().any(|cell| headings::is_plain(cell)))
        || leading().any(|from| leading().any(|to| headings::run_from_to(from, to)));
    Ok(if is_header { Top::Names } else { Top::Unclear })
}

/// What `0,1` is above numbers. pandas writes it, and most lists that number their nodes from 0 begin with it.
fn as_0_and_1(sheet: &Sheet, below: &Rows) -> Parsed<Top> {
    let names_either = |row: &Cells| row.iter().take(2).any(|cell| matches!(cells::whole(cell), Some(0 | 1)));
    // pandas writes no comments, and seldom spaces.
    let is_tie = if sheet.comments.is_empty() && sheet.rows.separator != Separator::Spaces {
        sheet.sample[0].len() == 2 && sheet.sample[1].iter().take(2).any(|cell| cell == "0")
    } else {
        sheet.sample.len() <= 3 || find_row(below, names_either)?.is_some()
    };
    Ok(if is_tie { Top::Tie } else { Top::Unclear })
}

/// The line of the first row that passes the test.
pub fn find_row(rows: &Rows, mut test: impl FnMut(&Cells) -> bool) -> Parsed<Option<usize>> {
    let (mut rows, mut cells) = (rows.clone(), Cells::new());
    while rows.next(&mut cells)? {
        if test(&cells) {
            return Ok(Some(rows.lines.number));
        }
    }
    Ok(None)
}
