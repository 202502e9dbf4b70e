//! The one rule for a file that can be read in more than one way: where reading it takes a guess that changes
//! the network, it is refused, and [`Notes::ask`] names the flag for each reading.

use std::fmt::Display;

use serde_json::json;

use super::source::{Format, Source};

/// A setting that settles how a file is read.
#[derive(Debug, Clone, PartialEq)]
pub enum Flag {
    Directed(bool),
    TwoMode(bool),
    Header(bool),
    Format(Format),
    Ends(String),
    Where(String),
    Relation(String),
    Pick(usize),
    WeightColumn(String),
    MinWeight(f64),
    /// One code, or several with commas between them.
    Missing(String),
    IdColumn(String),
    Sheet(String),
    NodesSheet(String),
}

impl Flag {
    fn apply(self, source: &mut Source) {
        match self {
            Self::Directed(is_so) => source.directed = Some(is_so),
            Self::TwoMode(is_so) => source.two_mode = Some(is_so),
            Self::Header(is_so) => source.header = Some(is_so),
            Self::Format(format) => source.format = Some(format),
            Self::Ends(columns) => source.ends = Some(columns),
            Self::Where(condition) => source.conditions.push(condition),
            Self::Relation(name) => source.relation = Some(name),
            Self::Pick(number) => source.pick = Some(number.to_string()),
            Self::WeightColumn(name) => source.weight_column = Some(name),
            Self::MinWeight(least) => source.min_weight = Some(least),
            Self::Missing(codes) => source.missing.push(codes),
            Self::IdColumn(name) => source.id_column = Some(name),
            Self::Sheet(name) => source.sheet = Some(name),
            Self::NodesSheet(name) => source.nodes_sheet = Some(name),
        }
    }

    /// As it would be typed in a shell.
    fn spelled(&self) -> String {
        match self {
            Self::Directed(is_so) => if *is_so { "--directed" } else { "--undirected" }.into(),
            Self::TwoMode(is_so) => if *is_so { "--two-mode" } else { "--one-mode" }.into(),
            Self::Header(is_so) => if *is_so { "--header" } else { "--no-header" }.into(),
            Self::Format(format) => format!("--format {}", json!(format).as_str().unwrap_or_default()),
            Self::Ends(columns) => format!("--ends {}", typed(columns)),
            Self::Where(condition) => format!("--where {}", typed(condition)),
            Self::Relation(name) => format!("--relation {}", typed(name)),
            Self::Pick(number) => format!("--pick {number}"),
            Self::WeightColumn(name) => format!("--weight-column {}", typed(name)),
            Self::MinWeight(least) => format!("--min-weight={least}"),
            Self::Missing(codes) => format!("--missing={}", typed(codes)),
            Self::IdColumn(name) => format!("--id-column {}", typed(name)),
            Self::Sheet(name) => format!("--sheet {}", typed(name)),
            Self::NodesSheet(name) => format!("--nodes-sheet {}", typed(name)),
        }
    }
}

/// What the user is told about how the files were read.
#[derive(Default)]
pub struct Notes {
    pub notices: Vec<String>,
    /// What may be wrong with the data. These are shown even when notices are not.
    pub warnings: Vec<String>,
    /// Those that the last refusal offered.
    flags: Vec<Flag>,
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
        self.flags.append(&mut other.flags);
    }

    /// The text of a refusal. `cause` says what in the file raises the question, and each reading is a flag with
    /// a clause for when it is right: "it is a header".
    pub fn ask(&mut self, cause: &str, readings: impl IntoIterator<Item = (Flag, impl Display)>) -> String {
        /// More readings than this make a message hard to read. The last is often unlike the others.
        const MOST_SHOWN: usize = 6;
        let advise = |(flag, meaning): (Flag, _)| (format!("give {} if {meaning}", flag.spelled()), flag);
        let mut advice: Vec<String>;
        (advice, self.flags) = readings.into_iter().map(advise).unzip();
        if advice.len() > MOST_SHOWN {
            advice.splice(MOST_SHOWN - 1..advice.len() - 1, ["the like".into()]);
        }
        format!("{cause}: {}", advice.join("; or "))
    }

    /// The settings with each flag in turn that the last refusal offered.
    pub fn settled(self, source: &Source) -> Vec<Source> {
        let with = |flag: Flag| {
            let mut settled = source.clone();
            flag.apply(&mut settled);
            settled
        };
        self.flags.into_iter().map(with).filter(|settled| settled != source).collect()
    }
}

/// How far a file bears out a format other than the edge list.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Support {
    RuledOut,
    /// It could be either, so a flag must say.
    Possible,
    /// The file has its marks.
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

/// A flag's value as it would be typed in a shell.
pub fn typed(value: &str) -> String {
    let is_plain = !value.is_empty() && value.chars().all(|c| c.is_alphanumeric() || "_-.,=/:+".contains(c));
    if is_plain {
        value.into()
    } else {
        format!("'{}'", value.replace('\'', r"'\''").replace(char::is_control, " "))
    }
}
