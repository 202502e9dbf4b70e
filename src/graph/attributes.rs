//! Node attributes, kept as text and read as whatever a term needs.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, refuse};
use crate::words::{listed, suggestion};

/// The code of a missing value.
pub(crate) const MISSING: u32 = u32::MAX;

/// One attribute of every node.
#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub name: String,
    /// The distinct cells.
    texts: Vec<String>,
    /// For each node, its index in `texts`, or [`MISSING`].
    codes: Vec<u32>,
    typing: Typing,
    origin: Option<Origin>,
    /// What the file left open, and the flags that settle it.
    question: Option<String>,
}

/// What a column's maker said of its type, which decides how it is read as categories.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Typing {
    /// Cells that look like numbers are numbers, as in a file.
    Inferred,
    /// Text in alphabetical order, even if it looks like numbers.
    Text,
    /// Text in the order of the column's distinct cells.
    Factor,
}

/// The table that a column came from.
#[derive(Debug, Clone)]
struct Origin {
    file: String,
    /// The line on which each distinct cell first stood.
    lines: Vec<usize>,
    /// Whether the table's form shows that `1,250` is a fraction.
    decimal_commas: bool,
}

/// A column read as categories.
pub(crate) struct Categories {
    /// In a factor's own order; else in numeric order if all are numbers; else in alphabetical order.
    pub levels: Vec<String>,
    /// For each node, its index in `levels`, or [`MISSING`].
    pub codes: Vec<u32>,
}

impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        let same_levels = self.typing != Typing::Factor || self.texts == other.texts;
        self.name == other.name
            && self.typing == other.typing
            && same_levels
            && self.cells().eq(other.cells())
    }
}

impl Column {
    /// A column from one cell per node; `None` is a missing value.
    pub fn new<T: AsRef<str>>(name: &str, cells: impl IntoIterator<Item = Option<T>>) -> Self {
        let mut texts = Vec::new();
        let mut indices: HashMap<String, u32> = HashMap::new();
        let mut intern = |text: &str| {
            *indices.entry_ref(text).or_insert_with(|| {
                texts.push(text.to_owned());
                texts.len() as u32 - 1
            })
        };
        let codes =
            cells.into_iter().map(|cell| cell.map_or(MISSING, |text| intern(text.as_ref()))).collect();
        Self { name: name.into(), texts, codes, typing: Typing::Inferred, origin: None, question: None }
    }

    /// A column from its distinct cells and each node's index among them. A cell that no node has is dropped.
    pub fn coded(name: &str, typing: Typing, texts: Vec<String>, codes: &[Option<u32>]) -> Result<Self> {
        if texts.iter().collect::<hashbrown::HashSet<_>>().len() < texts.len() {
            refuse!("attribute `{name}` has a level twice");
        }
        let (count, mut is_used) = (texts.len(), vec![false; texts.len()]);
        if let Some(code) = codes.iter().flatten().find(|&&code| code as usize >= count) {
            refuse!(
                "attribute `{name}` has the code {code}, but its levels are numbered from 0 and there are {count}"
            );
        }
        codes.iter().flatten().for_each(|&code| is_used[code as usize] = true);
        let levels =
            Self::new(name, texts.iter().zip(is_used).map(|(text, is_used)| is_used.then_some(text)));
        let codes =
            codes.iter().map(|code| code.map_or(MISSING, |code| levels.codes[code as usize])).collect();
        Ok(Self { codes, typing, ..levels })
    }

    /// The column of this name, in any letter case; or else the names that there are, for a message.
    pub fn among<'a>(
        columns: impl Iterator<Item = &'a Self> + Clone,
        name: &str,
    ) -> Result<&'a Self, String> {
        let (wanted, names) = (name.to_lowercase(), columns.clone().map(|column| column.name.as_str()));
        let alike = columns.filter(|column| column.name.to_lowercase() == wanted);
        let others = || listed(&names.clone().collect::<Vec<_>>()) + &suggestion(name, names);
        alike.min_by_key(|column| column.name != name).ok_or_else(others)
    }

    pub fn with_typing(self, typing: Typing) -> Self {
        Self { typing, ..self }
    }

    pub fn with_question(self, question: Option<String>) -> Self {
        Self { question, ..self }
    }

    pub fn question(&self) -> Option<String> {
        self.question.clone()
    }

    /// Refuses a column that could be read only on a guess, for whoever is about to use it.
    pub fn require_settled(&self) -> Result<()> {
        let Some(question) = &self.question else { return Ok(()) };
        let file = self.origin.as_ref().map_or(String::new(), |origin| format!("{}: ", origin.file));
        refuse!("{file}in column `{}`, {question}", self.name)
    }

    pub fn typing(&self) -> Typing {
        self.typing
    }

    /// Each node's index in [`Self::distinct`].
    pub fn codes(&self) -> Vec<Option<u32>> {
        self.codes.iter().map(|&code| Some(code).filter(|&code| code != MISSING)).collect()
    }

    /// Whether every value is `true` or `false`, in any letter case.
    pub fn is_logical(&self) -> bool {
        let is_truth = |text: &String| ["true", "false"].iter().any(|word| text.eq_ignore_ascii_case(word));
        !self.texts.is_empty() && self.texts.iter().all(is_truth)
    }

    /// A column from cells as a file spells them, where `NA` and the like are missing values.
    pub fn spelled<'a>(name: &str, cells: impl Iterator<Item = &'a str> + Clone) -> Self {
        let has_signs = cells.clone().any(|cell| cell == "+");
        let is_value = |cell: &&str| !Self::spells_missing(cell) || (has_signs && *cell == "-");
        Self::new(name, cells.map(|cell| Some(cell).filter(is_value)))
    }

    /// Whether this is how R, pandas, Excel, Stata, SPSS or SQL writes a missing value.
    pub fn spells_missing(cell: &str) -> bool {
        const SPELLINGS: [&str; 14] =
            ["", "na", "n/a", "n.a.", "nan", "<na>", "#n/a", "#null!", "null", "\\n", ".", "?", "-", "—"];
        cell.len() <= 6 && SPELLINGS.iter().any(|spelling| cell.eq_ignore_ascii_case(spelling))
    }

    /// Records the file and each node's line in it, for messages.
    pub fn located(mut self, file: &str, lines: impl Iterator<Item = usize>, decimal_commas: bool) -> Self {
        let mut first = vec![usize::MAX; self.texts.len()];
        for (&code, line) in self.codes.iter().zip(lines).filter(|(code, _)| **code != MISSING) {
            first[code as usize] = first[code as usize].min(line);
        }
        self.origin = Some(Origin { file: file.into(), lines: first, decimal_commas });
        self
    }

    /// The column for other nodes, given each one's old number, or [`MISSING`] for a new node.
    pub fn renumbered(&self, old_nodes: &[u32]) -> Self {
        let code = |&node: &u32| self.codes.get(node as usize).copied().unwrap_or(MISSING);
        Self { codes: old_nodes.iter().map(code).collect(), ..self.clone() }
    }

    pub fn cell(&self, node: u32) -> Option<&str> {
        self.texts.get(self.codes[node as usize] as usize).map(String::as_str)
    }

    /// Each node's text.
    pub fn cells(&self) -> impl Iterator<Item = Option<&str>> + Clone {
        self.codes.iter().map(|&code| self.texts.get(code as usize).map(String::as_str))
    }

    /// The distinct texts, in order of first appearance, or a factor's levels.
    pub fn distinct(&self) -> &[String] {
        &self.texts
    }

    /// How many nodes have no value.
    pub fn missing(&self) -> usize {
        self.codes.iter().filter(|&&code| code == MISSING).count()
    }

    /// Each node's value; a missing one is false.
    pub fn binary(&self) -> Result<Vec<bool>> {
        self.parsed("0 or 1, true or false, or yes or no", false, |text| {
            match without_zero_fraction(text).to_lowercase().as_str() {
                "1" | "true" | "t" | "yes" | "y" => Some(true),
                "0" | "false" | "f" | "no" | "n" => Some(false),
                _ => None,
            }
        })
    }

    /// Each node's value; a missing one is NaN. The whole column decides what a comma means.
    pub fn numbers(&self) -> Result<Vec<f64>> {
        if self.is_logical() {
            return self.parsed("a number", f64::NAN, |text| Some(text.eq_ignore_ascii_case("true").into()));
        }
        let readable = |mark| self.texts.iter().take_while(|text| Self::number(text, mark).is_some()).count();
        let (with_points, with_commas) = (readable('.'), readable(','));
        let mut mark = if with_commas > with_points { ',' } else { '.' };
        let both_work = with_points == self.texts.len() && with_commas == self.texts.len();
        if both_work && let Some(code) = self.texts.iter().position(|text| text.contains(',')) {
            if !self.origin.as_ref().is_some_and(|origin| origin.decimal_commas) {
                let why =
                    "whose comma may mark either decimals or thousands: write it with a point, or without";
                return Err(self.fault(code, why));
            }
            mark = ',';
        }
        self.parsed("a number", f64::NAN, |text| Self::number(text, mark))
    }

    /// Each node's members as sorted, distinct codes; a missing set is `None`.
    pub fn sets(&self) -> Result<Vec<Option<Vec<u32>>>> {
        let mut members: HashMap<String, u32> = HashMap::new();
        self.parsed("a set such as 3,5,8 or none", None, |text| {
            let mut set: Vec<u32> = (text.trim_matches(['{', '}', '[', ']']).split([',', ';', '|']))
                .map(|name| without_zero_fraction(name.trim()))
                .filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("none"))
                .map(|name| {
                    let next = members.len() as u32;
                    *members.entry_ref(name).or_insert(next)
                })
                .collect();
            set.sort_unstable();
            set.dedup();
            Some(Some(set))
        })
    }

    /// Each node's category. `1` and `1.0` are the same one.
    pub fn categories(&self) -> Categories {
        if self.typing == Typing::Factor {
            return Categories { levels: self.texts.clone(), codes: self.codes.clone() };
        }
        let is_inferred = self.typing == Typing::Inferred;
        let spelling = if is_inferred { without_zero_fraction } else { str::as_ref };
        let spellings: Vec<&str> = self.texts.iter().map(|text| spelling(text)).collect();
        let mut levels = spellings.clone();
        levels.sort_unstable();
        levels.dedup();
        let value = |level: &str| Self::number(level, '.').or_else(|| Self::number(level, ','));
        if is_inferred && levels.iter().all(|level| value(level).is_some()) {
            levels.sort_by(|a, b| value(a).unwrap_or(0.0).total_cmp(&value(b).unwrap_or(0.0)));
        }
        let indices: HashMap<&str, u32> = levels.iter().copied().zip(0..).collect();
        let ranks: Vec<u32> = spellings.iter().map(|text| indices[text]).collect();
        let codes = self.codes.iter().map(|&code| *ranks.get(code as usize).unwrap_or(&MISSING)).collect();
        Categories { codes, levels: levels.into_iter().map(String::from).collect() }
    }

    /// A finite number with this decimal mark, whose digits may be grouped in threes.
    pub fn number(text: &str, mark: char) -> Option<f64> {
        if mark == '.'
            && let Ok(value) = text.parse::<f64>()
        {
            return value.is_finite().then_some(value);
        }
        if !text.ends_with(|letter: char| letter.is_ascii_digit()) || text.starts_with(char::is_alphabetic) {
            return None;
        }
        let unsigned = text.strip_prefix(['-', '−']);
        let sign = if unsigned.is_some() { "-" } else { "" };
        let digits = unsigned.unwrap_or(text);
        let (whole, fraction) = digits.split_once(mark).map_or((digits, None), |(a, b)| (a, Some(b)));
        let groups: Vec<&str> = whole.split(['.', ',', ' ', '\'', '’', '\u{a0}', '\u{202f}']).collect();
        let leads = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
        if groups.len() > 1 && !(leads && groups[1..].iter().all(|group| group.len() == 3)) {
            return None;
        }
        let fraction = fraction.map_or(String::new(), |digits| format!(".{digits}"));
        format!("{sign}{}{fraction}", groups.concat()).parse().ok().filter(|value: &f64| value.is_finite())
    }

    fn parsed<T: Clone>(
        &self,
        expected: &str,
        missing: T,
        mut parse: impl FnMut(&str) -> Option<T>,
    ) -> Result<Vec<T>> {
        let mut values = Vec::with_capacity(self.texts.len());
        for (code, text) in self.texts.iter().enumerate() {
            values.push(parse(text).ok_or_else(|| self.fault(code, &format!("but {expected} is needed")))?);
        }
        Ok(self.codes.iter().map(|&code| values.get(code as usize).unwrap_or(&missing).clone()).collect())
    }

    fn fault(&self, code: usize, why: &str) -> Error {
        let holds = format!("column `{}` holds `{}`", self.name, self.texts[code]);
        if let Some(origin) = &self.origin {
            return Error::at_line(&origin.file, origin.lines[code], format!("{holds}, {why}"));
        }
        let row = self.codes.iter().take_while(|&&other| other as usize != code).count() + 1;
        Error::Input(format!("{holds} in row {row}, {why}"))
    }
}

/// `3` for `3.0`, as pandas writes whole numbers in a column that has missing values.
fn without_zero_fraction(text: &str) -> &str {
    let Some((whole, fraction)) = text.split_once(['.', ',']) else { return text };
    let is_whole = whole.parse::<i64>().is_ok() && fraction.bytes().all(|digit| digit == b'0');
    // `1,000` may be a thousand.
    if is_whole && fraction.len() != 3 { whole } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(cells: &[&str]) -> Column {
        Column::spelled("x", cells.iter().copied())
    }

    #[test]
    fn the_column_decides_what_a_comma_means() {
        assert_eq!(column(&["1,250", "0,5", "1.000,5"]).numbers().unwrap(), [1.25, 0.5, 1000.5]);
        assert_eq!(column(&["1,250", "0.5", "−1 000"]).numbers().unwrap(), [1250.0, 0.5, -1000.0]);
        assert_eq!(column(&["1.250", "2"]).numbers().unwrap(), [1.25, 2.0]);
        assert!(column(&["1,250", "2"]).numbers().unwrap_err().to_string().contains("thousands"));
        let with_semicolons = column(&["1,250", "2"]).located("t.csv", 2.., true);
        assert_eq!(with_semicolons.numbers().unwrap(), [1.25, 2.0]);
    }

    #[test]
    fn a_bad_cell_is_named_with_its_line() {
        let text = column(&["1", "1", "inf"]).numbers().unwrap_err().to_string();
        assert!(text.contains("`inf` in row 3"), "{text}");
        let text = column(&["1", "2"]).located("t.csv", 5.., false).binary().unwrap_err().to_string();
        assert!(text.starts_with("t.csv, line 6: column `x` holds `2`"), "{text}");
    }

    #[test]
    fn spellings_of_values_and_of_missing_ones() {
        assert_eq!(column(&["NA", "n/a", "", "#N/A", ".", "-", "none", "None"]).missing(), 6);
        assert_eq!(column(&["+", "-"]).missing(), 0);
        assert_eq!(column(&["1.0", "T", "No", "NA"]).binary().unwrap(), [true, true, false, false]);
        let categories = column(&["10", "1.0", "1", "1.5", "NaN"]).categories();
        assert_eq!(categories.levels, ["1", "1.5", "10"]);
        assert_eq!(categories.codes, [2, 0, 0, 1, MISSING]);
        let sets = column(&["3,0", "none", "NA", "{0}"]).sets().unwrap();
        assert_eq!(sets, [Some(vec![0, 1]), Some(vec![]), None, Some(vec![1])]);
    }
}
