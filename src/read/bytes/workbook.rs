//! Excel and OpenDocument workbooks. Each sheet becomes text, and is then read as any table is.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, XlsOptions, Xlsb, Xlsx};
use quick_xml::events::Event;

use super::file::{Content, Part};
use crate::error::{Error, Result};
use crate::read::limits;
use crate::words::thousands;

/// Stands for a formula whose value was never stored, in the form of a spreadsheet's own error values.
pub const UNCALCULATED: &str = "#FORMULA!";

#[derive(Clone, Copy)]
pub enum Form<'a> {
    Xls,
    /// With its `workbook.xml`.
    Xlsx(&'a [u8]),
    Xlsb,
    /// With its `content.xml`.
    Ods(&'a [u8]),
}

/// A row and a column, from 0, and the text there.
type Cell = ((u32, u32), String);
type Failure = Box<dyn std::error::Error>;

pub fn sheets(bytes: &[u8], name: &str, form: Form) -> Result<Vec<Part>> {
    // calamine indexes by what a damaged file says.
    let read =
        catch_unwind(AssertUnwindSafe(|| read(bytes, form))).unwrap_or_else(|_| Err("it is damaged".into()));
    read.map_err(|cause| {
        Error::Input(format!("{name} cannot be read as an Excel workbook or OpenDocument spreadsheet ({cause}): save the sheet as CSV"))
    })
}

fn read(bytes: &[u8], form: Form) -> Result<Vec<Part>, Failure> {
    let file = Cursor::new(bytes);
    let mut room = limits::workbook_cells(bytes.len());
    let mut workbook = match form {
        Form::Xls => {
            let mut options = XlsOptions::default();
            options.max_cells = room;
            Sheets::Xls(Xls::new_with_options(file, options)?)
        }
        Form::Xlsx(_) => Sheets::Xlsx(Xlsx::new(file)?),
        Form::Xlsb => Sheets::Xlsb(Xlsb::new(file)?),
        Form::Ods(content) if ods_cells(content)? > room as u64 => return Err(too_many(bytes)),
        Form::Ods(_) => Sheets::Ods(Ods::new(file)?),
    };
    let mut parts = Vec::new();
    for sheet in
        workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet)
    {
        let cells = cells(&mut workbook, &sheet.name, form)?;
        let extent = |of: fn(&Cell) -> u32| cells.iter().map(of).max().map_or(0, |last| last as usize + 1);
        let (rows, columns) = (extent(|cell| cell.0.0), extent(|cell| cell.0.1));
        room = room.checked_sub(rows.saturating_mul(columns)).ok_or_else(|| too_many(bytes))?;
        let is_hidden = sheet.visible != SheetVisible::Visible;
        let bytes = Content::Owned(as_text(cells, rows, columns).into());
        parts.push(Part { name: sheet.name, bytes, is_hidden });
    }
    Ok(parts)
}

fn too_many(bytes: &[u8]) -> Failure {
    let most = thousands(limits::workbook_cells(bytes.len()) as u64);
    format!("its sheets span more cells than the limit of {most} for a file of this size").into()
}

/// The cells that are not empty. Where it can be, a sheet is streamed: a range would hold the empty ones too.
fn cells(workbook: &mut Sheets<Cursor<&[u8]>>, sheet: &str, form: Form) -> Result<Vec<Cell>, Failure> {
    let (mut cells, mut bytes) = (Vec::new(), 0);
    let mut add = |position, value: &Data| {
        let text = spelled(value);
        // Many cells can share one long text.
        bytes += text.len();
        if bytes > limits::SHEET_BYTES {
            return Err(format!(
                "a sheet holds more text than the limit of {} MB",
                limits::SHEET_BYTES >> 20
            ));
        }
        cells.extend((!text.trim().is_empty()).then_some((position, text)));
        Ok(())
    };
    match workbook {
        Sheets::Xlsx(workbook) => {
            // Libraries that write formulas store nothing or 0 for them, and ask Excel to calculate on opening.
            let asks = |xml| memchr::memmem::find(xml, br#"fullCalcOnLoad="1""#).is_some();
            let has_placeholders = matches!(form, Form::Xlsx(xml) if asks(xml));
            let mut stream = workbook.worksheet_cells_reader(sheet)?;
            while let Some(cell) = stream.next_cell_with_formula_metadata()? {
                let value = Data::from(cell.value);
                let is_placeholder = || has_placeholders && matches!(&*value.to_string(), "" | "0");
                let is_uncalculated = cell.formula.is_some() && (value == Data::Empty || is_placeholder());
                add(cell.pos, &if is_uncalculated { Data::String(UNCALCULATED.into()) } else { value })?;
            }
        }
        Sheets::Xlsb(workbook) => {
            let mut stream = workbook.worksheet_cells_reader(sheet)?;
            while let Some(cell) = stream.next_cell()? {
                add(cell.get_position(), &cell.get_value().clone().into())?;
            }
        }
        _ => {
            let range = workbook.worksheet_range(sheet)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                add((top + row as u32, left + column as u32), value)?;
            }
        }
    }
    Ok(cells)
}

fn spelled(value: &Data) -> String {
    match value {
        Data::Bool(true) => "TRUE".into(),
        Data::Bool(false) => "FALSE".into(),
        Data::DateTime(moment) if moment.is_datetime() => match moment.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
            }
        },
        // LibreOffice has errors such as `Err:502`, which could pass for names.
        Data::Error(error) if !error.to_string().starts_with('#') => "#VALUE!".into(),
        other => other.to_string(),
    }
}

/// Empty rows stay, so that a line's number is its row's; empty columns on the left go.
fn as_text(mut cells: Vec<Cell>, rows: usize, columns: usize) -> String {
    cells.sort_by_key(|cell| cell.0);
    cells.dedup_by_key(|cell| cell.0);
    let left = cells.iter().map(|cell| cell.0.1).min().unwrap_or(0);
    let mut cells = cells.into_iter().peekable();
    let mut text = String::new();
    for row in 0..rows as u32 {
        let has_cells = cells.peek().is_some_and(|cell| cell.0.0 == row);
        for column in (left..columns as u32).take_while(|_| has_cells) {
            if column > left {
                text.push('\t');
            }
            let Some((_, cell)) = cells.next_if(|cell| cell.0 == (row, column)) else { continue };
            let cell = cell.replace(char::is_control, " ");
            // A sheet of one column may be a pasted text file, whose lines are still to be split.
            if columns as u32 > left + 1
                && cell.contains(['"', '\'', '#', '%', '/', ' ', ',', ';', '|', '*', '<', '{', '['])
            {
                text += &format!("\"{}\"", cell.replace('"', "\"\""));
            } else {
                text += &cell;
            }
        }
        text.push('\n');
    }
    text
}

/// How many cells the sheets of an OpenDocument file span. A few bytes can repeat a cell a billion times.
fn ods_cells(content: &[u8]) -> Result<u64, Failure> {
    let mut reader = quick_xml::Reader::from_reader(content);
    let (mut total, mut row, mut column, mut extent) = (0u64, 0u64, 0u64, (0u64, 0u64));
    loop {
        let (tag, is_bare) = match reader.read_event()? {
            Event::Start(tag) => (tag, false),
            Event::Empty(tag) => (tag, true),
            Event::Eof => return Ok(total.saturating_add(extent.0.saturating_mul(extent.1))),
            _ => continue,
        };
        let attribute = |name: &str| tag.try_get_attribute(name).ok().flatten();
        let repeats = |name| attribute(name).and_then(|found| found.value.parse().ok()).unwrap_or(1);
        match tag.name().as_ref() {
            "table:table" => {
                total = total.saturating_add(extent.0.saturating_mul(extent.1));
                (row, extent) = (0, (0, 0));
            }
            "table:table-row" => {
                (row, column) = (row.saturating_add(repeats("table:number-rows-repeated")), 0)
            }
            "table:table-cell" | "table:covered-table-cell" => {
                column = column.saturating_add(repeats("table:number-columns-repeated"));
                let holds = |name: &str| name.starts_with("office:") || name == "table:formula";
                if tag.attributes().flatten().any(|found| holds(found.key.as_ref())) {
                    extent = (row, extent.1.max(column));
                }
                if is_bare && attribute("table:formula").is_some() && attribute("office:value-type").is_none()
                {
                    return Err(format!("the formula in row {row} has no stored value").into());
                }
            }
            _ => {}
        }
    }
}
