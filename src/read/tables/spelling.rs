//! Spellings of a name that look the same.

use unicode_normalization::UnicodeNormalization;

use super::cells;

/// A name without the differences that typing and spreadsheets bring: letter case, a full stop,
/// full-width letters, `007` and `7.0`.
pub fn loose(name: &str) -> String {
    if let Some(number) = cells::whole(name) {
        return number.to_string();
    }
    let plain: String = name.trim_end_matches('.').nfkc().collect();
    plain.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

/// Whether this heads a spreadsheet's row of sums.
pub fn is_total(name: &str) -> bool {
    ["total", "totals", "grandtotal", "sum", "mean", "average"].contains(&cells::keyword(name).as_str())
}

/// Whether this may head a row or column of sums, or may be a name.
pub fn may_be_total(name: &str) -> bool {
    const WORDS: [&str; 17] = [
        "all",
        "sums",
        "rowsum",
        "rowsums",
        "colsum",
        "colsums",
        "degree",
        "indegree",
        "outdegree",
        "given",
        "received",
        "summe",
        "gesamt",
        "somme",
        "suma",
        "totaal",
        "totale",
    ];
    WORDS.contains(&cells::keyword(name).as_str())
        || is_total(name)
        || name.split([' ', '_', '.']).any(is_total)
}

/// A name with only its letters and digits. R turns `Ann Lee` into `Ann.Lee` and `7` into `X7` when they
/// head a column.
pub fn bare(label: &str) -> String {
    let key = cells::keyword(label);
    key.strip_prefix('x')
        .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        .map_or(key.clone(), String::from)
}

/// The pattern of a name: `P07` and `Q113` have the same one.
pub fn pattern(name: &str) -> String {
    let class = |letter: char| match letter {
        _ if letter.is_numeric() => '0',
        _ if letter.is_alphabetic() => 'a',
        _ => letter,
    };
    let mut classes: Vec<char> = name.chars().map(class).collect();
    classes.dedup();
    classes.into_iter().collect()
}
