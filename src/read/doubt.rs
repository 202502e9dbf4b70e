//! The one rule for a file that can be read in more than one way.
//!
//! Whoever meets such a question lists the candidate readings, each with the support that the file gives it
//! and the flag that chooses it. [`weigh`] takes a reading that has more support than any other, and warns if
//! a rival was not ruled out. Between equals it refuses, naming every flag.

/// What the user is told about how the files were read.
#[derive(Default)]
pub struct Notes {
    pub notices: Vec<String>,
    /// Guesses, which are shown even when notices are not.
    pub warnings: Vec<String>,
}

impl Notes {
    pub fn push(&mut self, notice: String) {
        self.notices.push(notice);
    }

    pub fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    pub fn append(&mut self, mut other: Self) {
        self.notices.append(&mut other.notices);
        self.warnings.append(&mut other.warnings);
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Support {
    RuledOut,
    /// Nothing in the file speaks against it.
    Possible,
    /// The file has its marks, or it is the convention.
    Likely,
}

impl Support {
    /// Likely if the file has a reading's marks; else possible if it could be read so.
    pub fn graded(is_likely: bool, is_possible: bool) -> Self {
        match (is_likely, is_possible) {
            (true, _) => Self::Likely,
            (false, true) => Self::Possible,
            (false, false) => Self::RuledOut,
        }
    }
}

pub struct Reading<T> {
    value: T,
    support: Support,
    /// A clause: "it is a header".
    meaning: String,
    /// What the user does to choose it: "give --header".
    remedy: String,
}

impl<T> Reading<T> {
    /// A reading that this flag chooses.
    pub fn new(value: T, support: Support, meaning: impl Into<String>, flag: impl AsRef<str>) -> Self {
        Self::by_hand(value, support, meaning, format!("give {}", flag.as_ref()))
    }

    /// A reading for which the file has to be changed.
    pub fn by_hand(
        value: T,
        support: Support,
        meaning: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        Self { value, support, meaning: meaning.into(), remedy: remedy.into() }
    }
}

/// The best reading, or the text of a refusal. `cause` says what in the file raises the question. The first
/// reading is the one that stands if all are ruled out.
pub fn weigh<T>(
    cause: &str,
    readings: impl IntoIterator<Item = Reading<T>>,
    notes: &mut Notes,
) -> Result<T, String> {
    let mut readings: Vec<Reading<T>> = readings.into_iter().collect();
    readings.sort_by_key(|reading| std::cmp::Reverse(reading.support));
    readings.truncate(readings.iter().filter(|reading| reading.support > Support::RuledOut).count().max(1));
    let advice = |readings: &[Reading<T>]| {
        let each = readings.iter().map(|reading| format!("{} if {}", reading.remedy, reading.meaning));
        each.collect::<Vec<_>>().join("; or ")
    };
    match &readings[..] {
        [best, next, ..] if best.support == next.support => {
            return Err(format!("{cause}: {}", advice(&readings)));
        }
        [best, rivals @ ..] if !rivals.is_empty() => {
            notes.warn(format!("{cause}: guessed that {}; {}", best.meaning, advice(rivals)));
        }
        _ => {}
    }
    Ok(readings.swap_remove(0).value)
}

/// A flag's value as it would be typed in a shell.
pub fn typed(value: &str) -> String {
    let is_plain = !value.is_empty() && value.chars().all(|c| c.is_alphanumeric() || "_-.,=/:+".contains(c));
    if is_plain {
        value.into()
    } else {
        format!("'{}'", value.replace('\'', r"'\''").replace(char::is_control, " "))
    }
}
