//! How R writes numbers, and how it sorts text in an English locale.

use std::cmp::Ordering;

/// A number to 15 significant digits, with an exponent where that is shorter.
pub(crate) fn number_text(number: f64) -> String {
    let (fixed, scientific, _) = both_ways(number, 15);
    if fixed.len() <= scientific.len() { fixed } else { scientific }
}

/// A number as C's `%g` writes it.
pub(super) fn short_text(number: f64, digits: usize) -> String {
    let (fixed, scientific, exponent) = both_ways(number, digits);
    if (-4..digits as i32).contains(&exponent) { fixed } else { scientific }
}

/// A number to so many significant digits, without an exponent and with one; and the exponent.
fn both_ways(number: f64, digits: usize) -> (String, String, i32) {
    if !number.is_finite() {
        let text = if number.is_nan() {
            "NA"
        } else if number > 0.0 {
            "Inf"
        } else {
            "-Inf"
        };
        return (text.into(), text.into(), 0);
    }
    let scientific = format!("{:.*e}", digits - 1, number + 0.0);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let (mantissa, exponent) =
        (mantissa.trim_end_matches('0').trim_end_matches('.'), exponent.parse().unwrap_or(0));
    let significant = mantissa.bytes().filter(u8::is_ascii_digit).count() as i32;
    let fixed = format!("{:.*}", (significant - 1 - exponent).max(0) as usize, number + 0.0);
    (fixed, format!("{mantissa}e{exponent:+03}"), exponent)
}

/// Punctuation comes before digits, and digits before letters. Accents and then case only break ties.
pub(crate) fn collated(a: &str, b: &str) -> Ordering {
    let lower = |text| str::chars(text).flat_map(char::to_lowercase);
    (lower(a).map(rank).cmp(lower(b).map(rank))).then_with(|| lower(a).cmp(lower(b))).then_with(|| b.cmp(a))
}

fn rank(character: char) -> u32 {
    const PUNCTUATION: &str = " _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$";
    const ACCENTED: [&str; 15] = [
        "aàáâãäåāăąæ",
        "cçćč",
        "dďđ",
        "eèéêëēėęě",
        "gğ",
        "iìíîïīįı",
        "lłľ",
        "nñńň",
        "oòóôõöøōőœ",
        "rř",
        "sśşšșß",
        "tťţț",
        "uùúûüūůű",
        "yýÿ",
        "zźżž",
    ];
    if let Some(index) = PUNCTUATION.find(character) {
        return index as u32;
    }
    let family = ACCENTED.iter().find(|family| !character.is_ascii() && family.contains(character));
    family.and_then(|family| family.chars().next()).unwrap_or(character) as u32 + PUNCTUATION.len() as u32
}
