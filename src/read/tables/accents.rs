//! Letters that can be stored in two ways.

use std::borrow::Cow;

/// A combining accent, the letters of European languages that take it, and those letters with it.
const ACCENTS: [(char, &str, &str); 13] = [
    ('\u{300}', "aeiouAEIOU", "àèìòùÀÈÌÒÙ"),
    ('\u{301}', "aceilnorsuyzACEILNORSUYZ", "áćéíĺńóŕśúýźÁĆÉÍĹŃÓŔŚÚÝŹ"),
    ('\u{302}', "aceghijosuwyACEGHIJOSUWY", "âĉêĝĥîĵôŝûŵŷÂĈÊĜĤÎĴÔŜÛŴŶ"),
    ('\u{303}', "ainouAINOU", "ãĩñõũÃĨÑÕŨ"),
    ('\u{304}', "aeiouAEIOU", "āēīōūĀĒĪŌŪ"),
    ('\u{306}', "aegiouAEGIOUиИ", "ăĕğĭŏŭĂĔĞĬŎŬйЙ"),
    ('\u{307}', "cegzCEGIZ", "ċėġżĊĖĠİŻ"),
    ('\u{308}', "aeiouyAEIOUYеЕ", "äëïöüÿÄËÏÖÜŸёЁ"),
    ('\u{30a}', "auAU", "åůÅŮ"),
    ('\u{30b}', "ouOU", "őűŐŰ"),
    ('\u{30c}', "cdelnrstzCDELNRSTZ", "čďěľňřšťžČĎĚĽŇŘŠŤŽ"),
    ('\u{327}', "cgklnrstCGKLNRST", "çģķļņŗşţÇĢĶĻŅŖŞŢ"),
    ('\u{328}', "aeiuAEIU", "ąęįųĄĘĮŲ"),
];

/// With plain spaces for no-break ones, and with the accents that macOS stores apart joined to their
/// letters.
pub fn tidy(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.is_ascii() || !text.contains(|letter| matches!(letter, '\u{a0}' | '\u{300}'..='\u{328}')) {
        return text;
    }
    let mut tidied = String::new();
    for letter in text.chars() {
        let joined = ACCENTS.iter().find(|accent| accent.0 == letter).and_then(|(_, plain, accented)| {
            plain.chars().zip(accented.chars()).find(|(plain, _)| tidied.ends_with(*plain))
        });
        if let Some((_, accented)) = joined {
            tidied.pop();
            tidied.push(accented);
        } else {
            tidied.push(if letter == '\u{a0}' { ' ' } else { letter });
        }
    }
    tidied.into()
}
