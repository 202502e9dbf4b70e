//! Files that hold several: a zip archive's members, or a workbook's sheets.

use std::io::Cursor;

use zip::ZipArchive;

use super::file::{Content, Part};
use super::{compression, workbook};
use crate::error::{Error, Result, refuse};
use crate::read::limits;

/// The parts of a file, or nothing if it is neither an archive nor a workbook.
pub fn parts(bytes: &[u8], name: &str) -> Result<Option<Vec<Part>>> {
    unpack(bytes, name, &mut limits::expansion(bytes.len()), true)
}

/// `room` is how many bytes may still be expanded. An archive may hold workbooks, but no further archives.
fn unpack(bytes: &[u8], name: &str, room: &mut usize, is_outermost: bool) -> Result<Option<Vec<Part>>> {
    let is_zip = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06");
    let members = if is_zip { members(bytes, name, room)? } else { vec![] };
    let sheets = workbook::sheets(bytes, &members, name)?;
    if sheets.is_some() || !is_zip || !is_outermost {
        return Ok(sheets);
    }
    let mut parts = Vec::new();
    for mut member in members.into_iter().filter(|member| !member.is_hidden) {
        // A member that cannot be opened is a fault only if it is the one that is read.
        if let Ok(Some(sheets)) = unpack(&member.bytes, name, room, false) {
            let named = |sheet: Part| Part { name: format!("{}/{}", member.name, sheet.name), ..sheet };
            parts.extend(sheets.into_iter().map(named));
            continue;
        }
        if let Some(bytes) = compression::expanded(&member.bytes, &format!("{name} ({})", member.name))? {
            let Some(left) = room.checked_sub(bytes.len()) else {
                refuse!("{name} expands past the limit for a file of its size: unpack it first");
            };
            (*room, member.bytes) = (left, Content::Owned(bytes));
        }
        parts.push(member);
    }
    Ok(Some(parts))
}

fn members(bytes: &[u8], name: &str, room: &mut usize) -> Result<Vec<Part>> {
    let damaged = |cause: zip::result::ZipError| {
        Error::Input(format!(
            "{name} is a zip archive or an Excel workbook, but cannot be opened ({cause}): fetch it again, or unpack it first"
        ))
    };
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.len() > limits::PARTS {
        refuse!("{name} holds more files than the limit of {}: unpack it first", limits::PARTS);
    }
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).map_err(damaged)?;
        if member.is_dir() {
            continue;
        }
        let mut bytes = Vec::new();
        compression::expand(&mut member, &mut bytes, |_| *room)
            .map_err(|cause| compression::fault(name, "zip", &bytes, cause))?;
        *room -= bytes.len();
        bytes.shrink_to_fit();
        let path = String::from_utf8_lossy(member.name_raw()).replace('\\', "/");
        // macOS and Office leave files of their own beside the user's.
        let is_hidden = path.split('/').any(|step| {
            step == "__MACOSX" || step.starts_with("~$") || (step.starts_with('.') && step.len() > 2)
        });
        members.push(Part { name: path, bytes: Content::Owned(bytes), is_hidden });
    }
    Ok(members)
}
