//! Edge lists: one tie on each line.
//!
//! `header` reads the top of the file, `ends` and `further` judge its columns, and `layout` gathers their
//! answers. `rows` then reads the ties, and `nodes` and `modes` check what came of them.

mod ends;
mod further;
mod header;
mod index;
mod layout;
mod modes;
mod nodes;
mod rows;

pub use header::names_its_columns;

use crate::read::formats::common::*;
use layout::Layout;
use nodes::Blanks;

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Parsed<Draft> {
    let sheet = &Sheet::new(text)?;
    sheet.note_titles(&mut notes.notices);
    let layout = Layout::new(sheet, source, notes)?;
    let (mut draft, mut counts) = layout.read(&Blanks::default(), &ties, false)?;
    let blanks = Blanks::of(&draft, &counts.spellings, layout.has_values)?;
    if blanks != Blanks::default() {
        drop(draft);
        (draft, counts) = layout.read(&blanks, &ties, false)?;
    }
    counts.report(&layout, notes)?;
    layout.check_names(&draft, counts.has_hashtags, notes)?;
    let first_mode = draft.first_mode;
    match first_mode {
        Some(first) => layout.check_two_modes(&draft, first as usize, notes)?,
        None if ties.is_covariate() => {}
        None => layout.check_one_mode(&draft)?,
    }
    Ok(draft.with_modes(first_mode, source))
}
