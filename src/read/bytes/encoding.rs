//! Bytes to text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

use super::foreign;
use crate::error::{Error, Result, refuse};

/// The detector reads this much from the first byte that is not ASCII: it is far slower than the parsers.
const SAMPLE_BYTES: usize = 1 << 20;
/// A few names are little to go on. This domain tells the detector to expect Western Europe's code page.
const EXPECTED_DOMAIN: &[u8] = b"de";

/// UTF-8 is borrowed, whatever `label` says, so that one `--encoding` can serve a mixed set of files.
pub fn decode<'a>(
    bytes: &'a [u8],
    name: &str,
    label: Option<&str>,
    warnings: &mut Vec<String>,
) -> Result<Cow<'a, str>> {
    if let Some(what) = foreign::described(bytes) {
        return Err(Error::at_line(name, 1, format!("this is {what}")));
    }
    let given = label.map(named).transpose()?;
    if let Ok(text) = str::from_utf8(bytes)
        && given.is_none_or(Encoding::is_ascii_compatible)
    {
        return Ok(text.into());
    }
    let stated = given.or_else(|| declared_in_xml(bytes));
    let (text, encoding, is_malformed) = stated.unwrap_or_else(|| detected(bytes)).decode(bytes);
    if is_malformed {
        let line =
            text.chars().take_while(|&letter| letter != '\u{fffd}').filter(|&letter| letter == '\n').count()
                + 1;
        let what = format!("this is not valid {}: mend the line, or give --encoding", encoding.name());
        return Err(Error::at_line(name, line, what));
    }
    if stated.is_none() && Encoding::for_bom(bytes).is_none() {
        let guess = encoding.name();
        warnings.push(format!(
            "{name} is not UTF-8 and was read as {guess}; if names look wrong, give --encoding"
        ));
    }
    Ok(text)
}

fn detected(bytes: &[u8]) -> &'static Encoding {
    // UTF-8 with lines in a code page pasted in must be refused: one name would be read as two nodes.
    let wide_letters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii());
    if wide_letters.count() > bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum() {
        return UTF_8;
    }
    let end = bytes.len().min(Encoding::ascii_valid_up_to(bytes) + SAMPLE_BYTES);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..end], end == bytes.len());
    detector.guess(Some(EXPECTED_DOMAIN), Utf8Detection::Allow)
}

fn named(label: &str) -> Result<&'static Encoding> {
    let spellings = [label.to_owned(), label.replace(['-', '_'], ""), label.replace('_', "-")];
    match spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes())) {
        Some(encoding) => Ok(encoding),
        None => refuse!(
            "--encoding: `{label}` is not known; try windows-1250, latin1, macintosh, shift_jis or gbk"
        ),
    }
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let value = head.strip_prefix("<?xml")?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(value.as_bytes()).filter(|found| found.output_encoding() != UTF_8)
}
