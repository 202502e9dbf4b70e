//! Files that are given as data but are not text, or not the data.

use super::compression;

/// What the file is, and what to do about it.
pub fn described(bytes: &[u8]) -> Option<&'static str> {
    const FROM_R: &str = "an R data file: export the network with write.csv or write_graph";
    const MARKS: [(&[u8], &str); 11] = [
        (b"PK\x03\x04", "a zip archive or an Excel workbook: unpack it, or save the sheet as CSV"),
        (b"\xd0\xcf\x11\xe0", "an Excel workbook: save the sheet as CSV"),
        (b"7z\xbc\xaf", "a 7-Zip archive: unpack it first"),
        (b"$FL2", "an SPSS file: save it as CSV"),
        (b"<stata_dta>", "a Stata file: export it as CSV"),
        (b"RDX2\n", FROM_R),
        (b"RDX3\n", FROM_R),
        (b"X\n\0\0", FROM_R),
        (b"%PDF-", "a PDF document, not data"),
        (b"\xff\xfe\0\0", "UTF-32 text: save it as UTF-8"),
        (b"version https://git-lfs", "a Git LFS pointer, not the data: run `git lfs pull`"),
    ];
    if compression::method(bytes).is_some() {
        return Some("compressed twice: expand it first");
    }
    if bytes.get(257..262) == Some(b"ustar") && bytes.contains(&0) {
        return Some("a tar archive: unpack it first");
    }
    if is_web_page(bytes) {
        return Some("a web page (HTML), not data: download the raw file");
    }
    MARKS.iter().find(|(mark, _)| bytes.starts_with(mark)).map(|(_, what)| *what)
}

fn is_web_page(bytes: &[u8]) -> bool {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(2000)]).to_lowercase();
    head.trim_start_matches('\u{feff}').trim_start().starts_with('<')
        && ["<!doctype html", "<html", "<head>", "<body"].iter().any(|tag| head.contains(tag))
        && !head.contains("<graphml")
}
