//! Excel and OpenDocument workbooks. Each sheet becomes text, and is then read as any table is.

use std::collections::BTreeMap;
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

/// The texts of a sheet by row and column, from 0.
type Cells = BTreeMap<(u32, u32), String>;
type Failure = Box<dyn std::error::Error>;

/// Nothing if the file is no workbook. `members` are its files, if it is a zip archive.
pub fn sheets(bytes: &[u8], members: &[Part], name: &str) -> Result<Option<Vec<Part>>> {
    // calamine indexes by what a damaged file says.
    let read = catch_unwind(AssertUnwindSafe(|| read(bytes, members)));
    read.unwrap_or_else(|_| Err("it is damaged".into())).map_err(|cause| {
        Error::Input(format!("{name} cannot be read as an Excel workbook or OpenDocument spreadsheet ({cause}): save the sheet as CSV"))
    })
}

fn read(bytes: &[u8], members: &[Part]) -> Result<Option<Vec<Part>>, Failure> {
    let member = |wanted: &str| members.iter().find(|member| member.name.eq_ignore_ascii_case(wanted));
    let (file, most) = (Cursor::new(bytes), limits::workbook_cells(bytes.len()));
    let limit = thousands(most as u64);
    let too_many = format!("its sheets span more cells than the limit of {limit} for a file of this size");
    let mut has_placeholders = false;
    let mut workbook = if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        let mut options = XlsOptions::default();
        options.max_cells = most;
        Sheets::Xls(Xls::new_with_options(file, options)?)
    } else if let Some(xml) = member("xl/workbook.xml") {
        // Libraries that write formulas store nothing or 0 for them, and ask Excel to calculate on opening.
        has_placeholders = memchr::memmem::find(&xml.bytes, br#"fullCalcOnLoad="1""#).is_some();
        Sheets::Xlsx(Xlsx::new(file)?)
    } else if member("xl/workbook.bin").is_some() {
        Sheets::Xlsb(Xlsb::new(file)?)
    } else if let Some(content) = member("mimetype").and(member("content.xml")) {
        if ods_cells(&content.bytes)? > most as u64 {
            return Err(too_many.into());
        }
        Sheets::Ods(Ods::new(file)?)
    } else if member("[Content_Types].xml").is_some() {
        return Err("it is another kind of Office document".into());
    } else {
        return Ok(None);
    };
    let (mut parts, mut room, sheets) = (Vec::new(), most, workbook.sheets_metadata().to_vec());
    for sheet in sheets.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let cells = cells(&mut workbook, &sheet.name, has_placeholders)?;
        let extent =
            |of: fn(&(u32, u32)) -> u32| cells.keys().map(of).max().map_or(0, |last| last as usize + 1);
        let (rows, columns) = (extent(|place| place.0), extent(|place| place.1));
        room = room.checked_sub(rows.saturating_mul(columns)).ok_or(&*too_many)?;
        let bytes = Content::Owned(as_text(&cells, rows as u32, columns as u32).into());
        parts.push(Part { name: sheet.name, bytes, is_hidden: sheet.visible != SheetVisible::Visible });
    }
    Ok(Some(parts))
}

/// The cells that are not empty. Where it can be, a sheet is streamed: a range would hold the empty ones too.
fn cells(
    workbook: &mut Sheets<Cursor<&[u8]>>,
    sheet: &str,
    has_placeholders: bool,
) -> Result<Cells, Failure> {
    let (mut cells, mut bytes, most) = (Cells::new(), 0, limits::SHEET_BYTES);
    let mut add = |position, value: &Data| {
        let text = spelled(value);
        // Many cells can share one long text.
        bytes += text.len();
        if bytes > most {
            return Err(format!("a sheet holds more text than the limit of {} MB", most >> 20));
        }
        cells.extend((!text.trim().is_empty()).then_some((position, text)));
        Ok(())
    };
    match workbook {
        Sheets::Xlsx(workbook) => {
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
fn as_text(cells: &Cells, rows: u32, columns: u32) -> String {
    const MARKS: [char; 13] = ['"', '\'', '#', '%', '/', ' ', ',', ';', '|', '*', '<', '{', '['];
    let left = cells.keys().map(|place| place.1).min().unwrap_or(0);
    let written = |place| {
        let cell = cells.get(&place).map_or(String::new(), |cell| cell.replace(char::is_control, " "));
        // A sheet of one column may be a pasted text file, whose lines are still to be split.
        let needs_quotes = columns > left + 1 && cell.contains(MARKS);
        if needs_quotes { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
    };
    let line = |row| {
        let end = if cells.range((row, 0)..(row, columns)).next().is_some() { columns } else { left };
        (left..end).map(|column| written((row, column))).collect::<Vec<_>>().join("\t") + "\n"
    };
    (0..rows).map(line).collect()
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
