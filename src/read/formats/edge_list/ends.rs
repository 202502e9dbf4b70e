//! Which two columns of a table hold the ends of its ties.
//!
//! By convention they are the first two, or those with names such as `source` and `target`. If those are unlike
//! nodes, or another pair is more like them, the file is refused.

use crate::read::Format;
use crate::read::cells::{self, is_word};
use crate::read::doubt::{Flag, Notes};
use crate::read::formats::columns::Columns;
use crate::read::tables::headings::{self, are_paired, run_from_to};
use crate::read::tables::profile::Profile;

/// Fewer rows than this share values, or fail to, by chance.
const FEWEST_ROWS: usize = 5;
/// Only this many columns are tried as ends.
const MOST_COLUMNS: usize = 30;
/// Columns that share less of their values than this are as good as unrelated.
const LITTLE_OVERLAP: f64 = 0.2;
/// Two columns of classes or sexes agree in more rows than this; the ends of ties do not.
const MANY_LOOPS: f64 = 0.2;

/// The sender's column first, if the names tell it from the receiver's.
pub fn oriented(columns: &Columns, [a, b]: [usize; 2]) -> [usize; 2] {
    if run_from_to(columns.name(b), columns.name(a)) { [b, a] } else { [a, b] }
}

pub fn find(
    columns: &Columns,
    profile: &Profile,
    usual: [usize; 2],
    two_mode: bool,
    notes: &mut Notes,
) -> Result<[usize; 2], String> {
    let flaw = flaw(columns, profile, usual);
    let is_settled = flaw.is_none() && (two_mode || headings::named_ends(&columns.names).is_some());
    let rival = if is_settled { None } else { rival(columns, profile, usual, flaw.is_some()) };
    match rival.map(|pair| oriented(columns, pair)) {
        None if flaw.is_none() => return Ok(usual),
        Some([from, to]) if run_from_to(columns.name(from), columns.name(to)) && !two_mode => {
            return Ok([from, to]);
        }
        _ => {}
    }
    let next = (usual[1] + 1 < columns.count).then_some([usual[1], usual[1] + 1]);
    let readings =
        rival.or(next).into_iter().chain([usual]).map(|pair| columns.as_ends(oriented(columns, pair)));
    let lists = (Flag::Format(Format::AdjacencyList), "each row is a node and those whom it names".into());
    let cause = flaw.map_or(String::new(), |(column, what)| format!("{} {what}, so ", columns.shown(column)));
    let cause = format!("{cause}it is not clear which two columns hold the ends of a tie");
    Err(notes.ask(&cause, readings.chain(profile.is_key(usual[0]).then_some(lists))))
}

fn holds_times(columns: &Columns, profile: &Profile, column: usize) -> bool {
    let name = columns.name(column);
    profile.holds_times(column)
        || ((headings::names_times(name) || headings::names_layers(name)) && !headings::names_nodes(name))
}

/// A usual column that is unlike nodes, and how.
fn flaw(
    columns: &Columns,
    profile: &Profile,
    usual @ [first, second]: [usize; 2],
) -> Option<(usize, &'static str)> {
    let is_named = are_paired(columns.name(first), columns.name(second))
        || headings::named_ends(&columns.names).is_some();
    // Long ids can look like times, but then both ends do.
    let are_ids = usual.iter().all(|&end| profile.holds_times(end) && profile.range(end).is_some());
    if let Some(end) = usual.into_iter().find(|&end| holds_times(columns, profile, end))
        && !are_ids
        && (!is_named || usual.iter().all(|&end| profile.holds_times(end)))
    {
        return Some((end, "holds times or waves"));
    }
    let third = second + 1;
    let stems = [first, second, third].map(|column| headings::stem(columns.name(column)));
    // Each node of a tree names one parent, so its first column may count the rows. No third holds an end then.
    let has_weights_only = columns.count == third + 1
        && (headings::names_weights(columns.name(third))
            || profile.has_fractions(third)
            || holds_times(columns, profile, third)
            || profile.distinct(third) == 1);
    let is_key = profile.is_key(first) && !has_weights_only;
    let (overlap, has_header) = (profile.overlap(usual), !columns.names.is_empty());
    let fractions = usual.into_iter().find(|&end| profile.has_fractions(end) && overlap.shared == 0);
    if is_named || (profile.rows() < FEWEST_ROWS && !has_header) {
        None
    } else if stems[1] == stems[2] && stems[0] != stems[1] {
        Some((second, "has a name like the next column's"))
    } else if is_key
        && ((has_header && overlap.shared == 0) || (profile.counts_rows(first) && overlap.jaccard < 0.5))
    {
        Some((first, "differs in every row"))
    } else {
        fractions.map(|end| (end, "holds fractions"))
    }
}

/// The other pair that is most like the ends, if it comes near enough to the usual one.
fn rival(columns: &Columns, profile: &Profile, usual: [usize; 2], is_flawed: bool) -> Option<[usize; 2]> {
    // The ends of ties in one mode share many values, and seldom have the same one in a row.
    let likeness = |pair| {
        let overlap = profile.overlap(pair);
        overlap.shared as f64 * overlap.jaccard * (1.0 - overlap.loops / MANY_LOOPS).max(0.0)
    };
    let is_paired = |[a, b]: [usize; 2]| are_paired(columns.name(a), columns.name(b));
    let holds_words = |column| profile.all(column, |cell| is_word(cell) && cells::truth(cell).is_none());
    let may_hold_nodes = |&column: &usize| {
        let is_row_name = columns.names.get(column).is_some_and(|name| name.is_empty());
        !(is_row_name
            || headings::names_weights(columns.name(column))
            || holds_times(columns, profile, column)
            || profile.has_fractions(column))
    };
    let (own, fewest) = if is_flawed {
        (0.0, 0)
    } else {
        (likeness(usual), profile.distinct(usual[0]).min(profile.distinct(usual[1])))
    };
    let comes_near = |&pair: &[usize; 2]| {
        let overlap = profile.overlap(pair);
        // Small counts share values with numbered nodes by chance; names do not.
        let needed = match (is_paired(usual), is_paired(pair)) {
            (true, false) if own > 0.0 => f64::INFINITY,
            (true, _) => 1.4,
            (false, is_named) => {
                if is_named || pair.into_iter().all(holds_words) {
                    0.5
                } else {
                    1.4
                }
            }
        };
        let is_clean = is_flawed || is_paired(pair) || overlap.loops <= profile.overlap(usual).loops + 0.02;
        overlap.shared >= 3.max(fewest / 2)
            && overlap.jaccard >= LITTLE_OVERLAP
            && is_clean
            && likeness(pair) > needed * own
    };
    let candidates: Vec<usize> = (0..columns.count.min(MOST_COLUMNS)).filter(may_hold_nodes).collect();
    let pairs = candidates.iter().flat_map(|&a| candidates.iter().map(move |&b| [a, b]));
    let rivals =
        pairs.filter(|&[a, b]| a < b && [a, b] != usual && profile.rows() >= FEWEST_ROWS).filter(comes_near);
    rivals.max_by(|&one, &other| likeness(one).total_cmp(&likeness(other)))
}
