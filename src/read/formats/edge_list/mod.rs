//! Edge lists: one tie on each line.
//!
//! `header` reads the top of the file, `ends` and `further` judge its columns, and `layout` gathers their
//! answers. `rows` then reads the ties, and `nodes` and `modes` check what came of them.

mod ends;
mod further;
mod header;
mod layout;
mod modes;
mod nodes;
mod rows;

pub use header::names_its_columns;

use crate::error::Result;
use crate::read::Source;
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::sheet::Sheet;
use crate::read::ties::Ties;
use layout::Layout;
use nodes::Blanks;

pub fn parse(sheet: &Sheet, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    sheet.note_titles(&mut notes.notices);
    let layout = Layout::new(sheet, source, ties.is_covariate(), notes)?;
    let (mut draft, mut counts) = rows::read(&layout, &Blanks::default(), source, &ties, notes)?;
    let blanks = Blanks::of(&draft, &counts.spellings, layout.has_values, notes);
    let blanks = blanks.map_err(|what| layout.columns.fault(what))?;
    if blanks != Blanks::default() {
        drop(draft);
        (draft, counts) = rows::read(&layout, &blanks, source, &ties, notes)?;
    }
    counts.report(&layout, source, notes)?;
    nodes::check_names(&layout, &draft, counts.has_hashtags, source, notes)?;
    if let Some(first) = draft.first_mode {
        modes::check_two(&layout, &draft, first as usize, notes)?;
        draft.set_modes(first, source);
    } else if !ties.is_covariate() {
        modes::check_one(&layout, &draft, source, notes)?;
    }
    Ok(draft)
}
