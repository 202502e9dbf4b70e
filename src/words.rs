//! Small pieces of English that messages share.

/// `1234567` as `1,234,567`.
pub(crate) fn thousands(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", thousands(number / 1000), number % 1000),
    }
}

/// `1 tie`, `2,000 ties`.
pub(crate) fn counted(number: usize, noun: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };
    format!("{} {noun}{ending}", thousands(number as u64))
}

/// `a`, `a and b`, `a, b and c`; a long list is cut short.
pub(crate) fn listed<T: AsRef<str>>(items: &[T]) -> String {
    const MOST: usize = 12;
    let mut shown: Vec<String> = items.iter().take(MOST).map(|item| item.as_ref().into()).collect();
    if items.len() > MOST {
        shown.push(format!("{} more", items.len() - MOST));
    }
    match shown.split_last() {
        None => "none".into(),
        Some((last, [])) => last.clone(),
        Some((last, rest)) => format!("{} and {last}", rest.join(", ")),
    }
}

/// `; did you mean X?` for the known name nearest to a misspelt one, or nothing if none is near.
pub(crate) fn suggestion<'a>(given: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let given = given.to_lowercase();
    known
        .into_iter()
        .map(|name| (strsim::normalized_damerau_levenshtein(&given, &name.to_lowercase()), name))
        .filter(|(likeness, _)| *likeness >= 0.5)
        .min_by(|a, b| b.0.total_cmp(&a.0))
        .map_or(String::new(), |(_, name)| format!("; did you mean {name}?"))
}

/// A number to four significant digits, and with an exponent if it is tiny or huge.
pub(crate) fn figure(number: f64) -> String {
    let size = number.abs();
    if size == 0.0 {
        "0".into()
    } else if (1e-4..1e7).contains(&size) {
        format!("{number:.*}", (3 - size.log10().floor() as i32).max(0) as usize)
    } else {
        format!("{number:.3e}")
    }
}

/// `0.123` as `12%`, with a decimal below 10%.
pub(crate) fn percent(share: f64) -> String {
    format!("{:.*}%", usize::from(share < 0.0995), 100.0 * share)
}
