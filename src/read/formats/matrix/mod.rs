//! Adjacency and incidence matrices as CSV or plain text, with or without labels.
//!
//! A scan of the cells gives the ties and a survey. If the survey shows totals along a side, or that empty
//! cells were not answered, the matrix is scanned again.

mod frame;
mod likeness;
mod scan;
mod shape;

pub use likeness::{is_likely, rule_out};

use crate::error::{Error, Result};
use crate::read::Source;
use crate::read::cells::Cells;
use crate::read::choice::shown;
use crate::read::doubt::{Notes, Reading, Support, weigh};
use crate::read::draft::Draft;
use crate::read::sheet::Sheet;
use crate::read::tables::spelling;
use crate::read::ties::Ties;
use crate::words::counted;
use frame::{Frame, is_numbered};
use scan::{Gap, Plan, Scan};
use shape::Shape;

pub fn parse(sheet: &Sheet, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    sheet.note_titles(&mut notes.notices);
    let frame = Frame::new(sheet, source);
    let (mut rows, mut cells) = (sheet.rows.clone(), Cells::new());
    if let Some(header) = &frame.header {
        rows.next(&mut cells)?;
        if header.len() != frame.columns {
            return Err(rows.fault(format!(
                "{} head {}",
                counted(header.len(), "label"),
                counted(frame.columns, "column")
            )));
        }
    } else if source.header.is_none() && frame.columns > 3 && is_numbered(&sheet.sample) {
        rows.next(&mut cells)?;
        return Err(
            rows.fault("this row may number the columns or hold values: give --header or --no-header")
        );
    }
    let mut plan =
        Plan { sides: [0..u32::MAX, 0..frame.columns as u32], unobserved: [false, true], empty_half: None };
    let scanned = |plan: &Plan| Scan::new(rows.clone(), &frame, plan, ties.fresh());
    let mut scan = scanned(&plan)?;
    let in_file = |what| Error::Input(what).within(rows.text.name);
    // Totals are found from the outside in; a sheet seldom has more than a sum and a mean on each side.
    for _ in 0..4 {
        let Some(sides) = without_totals(&scan, &plan, notes).map_err(in_file)? else { break };
        plan.sides = sides;
        scan = scanned(&plan)?;
    }
    let unobserved = [Gap::Blank, Gap::Missing].map(|gap| is_unobserved(&scan, gap, source, notes));
    if unobserved != plan.unobserved || scan.empty_half().is_some() {
        (plan.unobserved, plan.empty_half) = (unobserved, scan.empty_half());
        scan = scanned(&plan)?;
    }
    scan.ties.is_full_matrix = scan.empty_half().is_none();
    if scan.empty_half().is_some() && source.directed.is_none() {
        notes.warn("only one triangle of the matrix is filled, and it was read as arcs: give --undirected or --directed".into());
    }
    let [row_labels, column_labels] = scan.labels;
    let [rows, columns] = scan.sums.map(|sums| sums.len() as u32);
    let shape = Shape { rows, columns, row_labels, column_labels };
    let draft =
        shape.draft(source, scan.ties, notes).map_err(|what| sheet.rows.text.fault(scan.last_line, what))?;
    // A name in the corner is also how a table of nodes begins.
    let has_corner = sheet.sample[0].len() == sheet.width
        && sheet.sample[0].get(frame.margin).is_some_and(|corner| !corner.is_empty());
    if draft.first_mode.is_some() && source.two_mode.is_none() && has_corner {
        notes.warn(
            "guessed that the columns are the nodes of a second mode, not attributes; --two-mode confirms it"
                .into(),
        );
    }
    Ok(draft)
}

/// The rows and columns that are left without one that holds totals, if there is one.
fn without_totals(
    scan: &Scan,
    plan: &Plan,
    notes: &mut Notes,
) -> Result<Option<[std::ops::Range<u32>; 2]>, String> {
    let borders = [(1, true), (0, true), (1, false), (0, false)]
        .into_iter()
        .filter(|&(side, _)| scan.sums[side].len() > 2);
    let label = |(side, is_last): (usize, bool)| {
        let labels = &scan.labels[side];
        if is_last { labels.last() } else { labels.first() }.map_or("", String::as_str)
    };
    let named = |border: (usize, bool)| match label(border) {
        "" => format!("the {} {}", if border.1 { "last" } else { "first" }, ["row", "column"][border.0]),
        name => format!("the {} {}", ["row", "column"][border.0], shown([name])),
    };
    if let Some((side, is_last)) = borders
        .clone()
        .find(|&border| scan.holds_totals(border.0, border.1, spelling::may_be_total(label(border))))
    {
        notes.warn(format!("left out {}, which holds the sums of the others", named((side, is_last))));
        let (mut sides, length) = (plan.sides.clone(), scan.sums[side].len() as u32);
        let start = sides[side].start + u32::from(!is_last);
        sides[side] = start..start + length - 1;
        return Ok(Some(sides));
    }
    for border in borders.filter(|&border| spelling::may_be_total(label(border))) {
        // A node's own values are like the others; totals and means are not.
        let is_odd = scan.stands_out(border.0, border.1);
        let readings = [
            Reading::by_hand((), Support::Likely, "it is a node", "rename it"),
            Reading::by_hand(
                (),
                Support::graded(is_odd, spelling::is_total(label(border))),
                "it sums up the others",
                "remove it",
            ),
        ];
        weigh(&format!("{} may not be a node", named(border)), readings, notes)?;
    }
    Ok(None)
}

/// Whether cells of this kind were not answered. They may instead be how the file writes "no tie".
fn is_unobserved(scan: &Scan, gap: Gap, source: &Source, notes: &mut Notes) -> bool {
    let gaps: usize = (0..2)
        .filter(|&half| Some(half) != scan.empty_half())
        .map(|half| scan.gaps[gap as usize][half])
        .sum();
    let is_named = gap == Gap::Missing && scan.ties.codes.has_word("NA");
    if gaps == 0 || is_named {
        return gap == Gap::Missing;
    }
    let cells = counted(gaps, if gap == Gap::Blank { "empty cell" } else { "missing value" });
    let is_unobserved = match gap {
        Gap::Blank if scan.zeros == 0 => return false,
        Gap::Blank => gaps < scan.zeros,
        Gap::Missing if scan.zeros > 0 || gaps < scan.values || source.min_weight.is_some() => return true,
        Gap::Missing => false,
    };
    notes.warn(match (gap, is_unobserved) {
        (Gap::Missing, _) => {
            format!("no cell is 0, so guessed that {cells} mean no tie; --missing NA makes them unobserved")
        }
        (Gap::Blank, true) => format!(
            "other cells are 0, so guessed that {cells} were not observed; write 0 there if they mean no tie"
        ),
        (Gap::Blank, false) => {
            format!("guessed that {cells} mean no tie, as 0 does; write NA there if they were not observed")
        }
    });
    is_unobserved
}
