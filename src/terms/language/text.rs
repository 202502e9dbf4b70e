//! How R writes numbers, and how it sorts text in an English locale.

use std::cmp::Ordering;

use feruca::{Collator, Locale, Tailoring};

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
        let text = number.to_string().replace("NaN", "NA").replace("inf", "Inf");
        return (text.clone(), text, 0);
    }
    let scientific = format!("{:.*e}", digits - 1, number + 0.0);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let (mantissa, exponent) =
        (mantissa.trim_end_matches('0').trim_end_matches('.'), exponent.parse().unwrap_or(0));
    let significant = mantissa.bytes().filter(u8::is_ascii_digit).count() as i32;
    let fixed = format!("{:.*}", (significant - 1 - exponent).max(0) as usize, number + 0.0);
    (fixed, format!("{mantissa}e{exponent:+03}"), exponent)
}

/// Unicode's collation, which R has from ICU. Punctuation comes before digits, and digits before letters.
/// Accents and then case only break ties.
pub(crate) fn collated(a: &str, b: &str) -> Ordering {
    Collator::new(Tailoring::Cldr(Locale::Root), false, true).collate(a, b)
}

#[cfg(test)]
mod tests {
    /// As R sorts them after `icuSetCollate(locale = "en_US")`.
    #[test]
    fn texts_sort_as_in_r() {
        let sorted = "_x|-x|<5|$1|10|9|a b|a_b|a-b|a.b|A1|a10|a2|ab|Æble|Afar|Ägypten|art|Art|band|Band|đa|emile|Émile|\
            Łódź|Lyon|Ørsted|Oz|ßa|sz|Viet|Việt|Vietnam|Zoe|Zoë|þing|άλφα|Ωμέγα|еда|ёж|Яр|あ|ア|中|東京";
        let mut texts: Vec<&str> = sorted.rsplit('|').collect();
        texts.sort_by(|a, b| super::collated(a, b));
        assert_eq!(texts.join("|"), sorted);
    }
}
