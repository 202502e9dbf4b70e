//! Values that stand for "no answer": those that `--missing` names, and those that look as if it should.

use std::collections::BTreeMap;

use super::doubt::{Flag, Parsed, ask};
use super::{Source, cells};
use crate::words::{counted, listed};

/// The codes that the settings name.
#[derive(Default, Clone)]
pub struct Codes {
    numbers: Vec<f64>,
    words: Vec<String>,
    /// Whether `none` says that there are no others.
    pub are_all: bool,
}

impl Codes {
    pub fn new(source: &Source) -> Self {
        let mut codes = Self::default();
        for code in source.missing.iter().flat_map(|codes| codes.split(',')).map(cells::trim) {
            match cells::number(code) {
                Some(number) => codes.numbers.push(number),
                None if code == "none" => codes.are_all = true,
                None => codes.words.push(code.to_lowercase()),
            }
        }
        codes
    }

    pub fn has_number(&self, number: f64) -> bool {
        self.numbers.contains(&number)
    }

    pub fn has_word(&self, cell: &str) -> bool {
        !self.words.is_empty() && self.words.contains(&cell.to_lowercase())
    }

    pub fn has(&self, cell: &str) -> bool {
        self.has_word(cell)
            || (!self.numbers.is_empty() && cells::number(cell).is_some_and(|n| self.has_number(n)))
    }

    /// Refuses a value that may be a code although the settings do not name it. `meaning` is the other reading.
    pub fn question(&self, cause: &str, code: &str, meaning: &str) -> Parsed<()> {
        let readings = Flag::or_none(Flag::Missing, code, "it stands for no answer", meaning);
        if self.are_all { Ok(()) } else { Err(ask(cause, readings)) }
    }
}

/// Surveys' codes for a refusal, "don't know" and the like, and Siena's 10 and 11 for a structural zero and one.
pub fn is_usual(value: f64) -> bool {
    const SMALL: [f64; 9] = [6.0, 7.0, 8.0, 9.0, 10.0, 11.0, -1.0, -7.0, -8.0];
    SMALL.contains(&value) || is_unmistakable(value)
}

/// Whether a cell holds a code that could not be mistaken among answers of yes and no.
pub fn is_beside_yes_and_no(cell: &str) -> bool {
    cells::number(cell).is_some_and(|value| is_usual(value) && value.abs() >= 9.0)
}

/// The usual codes that are seldom data: 99, −9, 888, 9998 and so on.
pub fn is_unmistakable(value: f64) -> bool {
    let repeated = |digit: f64| [11.0, 111.0, 1111.0, 11111.0, 111111.0].map(|ones| ones * digit);
    let size = value.abs();
    value == -9.0
        || [7.0, 8.0, 9.0].into_iter().flat_map(repeated).any(|code| code == size)
        || repeated(9.0).into_iter().any(|nines| size == nines - 1.0 || size == nines - 2.0)
}

/// How often each usual code turns up among the weights, and what the other weights are like.
#[derive(Default, Clone)]
pub struct Tally {
    seen: BTreeMap<i64, Seen>,
    others: usize,
    least: f64,
    greatest: f64,
    has_fractions: bool,
}

#[derive(Default, Clone)]
struct Seen {
    count: usize,
    /// The last sender with this value, and how often in a row.
    run: (u32, usize),
    longest_run: usize,
}

impl Tally {
    /// Counts a weight other than 0 and 1.
    pub fn add(&mut self, sender: u32, value: f64) {
        if value.fract() != 0.0 || !is_usual(value) {
            self.others += 1;
            (self.least, self.greatest) = (self.least.min(value), self.greatest.max(value));
            self.has_fractions |= value.fract() != 0.0;
            return;
        }
        let seen = self.seen.entry(value as i64).or_default();
        seen.count += 1;
        seen.run = (sender, if seen.run.0 == sender { seen.run.1 + 1 } else { 1 });
        seen.longest_run = seen.longest_run.max(seen.run.1);
    }

    /// Asks about codes that stand apart from the other weights. `ones` counts the weights of 1, and
    /// `receivers` is the length of a node's row.
    pub fn question(&self, codes: &Codes, ones: usize, receivers: u32) -> Parsed<()> {
        /// Fewer weights than this show no scale from which a code could stand apart.
        const FEWEST_WEIGHTS: usize = 3;
        if codes.are_all || ones + self.others < FEWEST_WEIGHTS {
            return Ok(());
        }
        // A scale goes on for as long as it has no gap.
        let mut top = self.greatest.max(1.0);
        while top.fract() == 0.0 && self.seen.contains_key(&(top as i64).saturating_add(1)) {
            top += 1.0;
        }
        let is_alone = self.seen.keys().filter(|&&code| code as f64 > top).count() == 1;
        let is_suspect = |&(&code, seen): &(&i64, &Seen)| {
            let fills_a_row = seen.longest_run > 2 && 2 * seen.longest_run >= receivers as usize;
            match code as f64 {
                value if value < 0.0 => value < 3.0 * self.least && (value < -1.0 || fills_a_row),
                value if is_unmistakable(value) => value > 3.0 * top || (fills_a_row && value > top),
                11.0 if codes.has_number(10.0) => false,
                value if value <= top || top > 7.0 || self.has_fractions => false,
                value => fills_a_row || self.others == 0 || (value == 9.0 && seen.count > 2 && is_alone),
            }
        };
        let describe =
            |(&code, seen): (&i64, &Seen)| (code, format!("{code} ({})", counted(seen.count, "time")));
        let (mut suspects, found): (Vec<_>, Vec<_>) =
            self.seen.iter().filter(is_suspect).map(describe).unzip();
        if suspects.is_empty() {
            return Ok(());
        }
        let mut cause =
            format!("the other values go up to {top}, but the file also holds {}", listed(&found));
        if suspects.contains(&10) {
            cause += " (in Siena, 10 is a structural zero and 11 a structural tie)";
            suspects.retain(|&code| code != 11);
        }
        let named: Vec<_> = suspects.iter().map(i64::to_string).collect();
        codes.question(&cause, &named.join(","), "it is a weight")
    }
}
