//! The one rule for a file that can be read in more than one way: where reading it takes a guess that changes
//! the network, it is refused, and [`ask`] names the flag for each reading.

use std::fmt::Display;

use serde_json::json;

use super::source::{Format, Source};
use super::text::{Text, excerpt};
use crate::error::Error;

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
    /// The readings with a switch on, and off.
    pub fn either<T>(flag: fn(bool) -> Self, on: T, off: T) -> [(Self, T); 2] {
        [(flag(true), on), (flag(false), off)]
    }

    /// The readings with a value, and with `none`.
    pub fn or_none<T>(flag: fn(String) -> Self, value: &str, with: T, without: T) -> [(Self, T); 2] {
        [(flag(value.into()), with), (flag("none".into()), without)]
    }

    /// The reading that takes the file as it stands.
    pub fn any(meaning: &str) -> (Self, String) {
        (Self::Where("any".into()), meaning.into())
    }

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

pub type Parsed<T> = Result<T, Fault>;

/// Why a parser refuses a file. It gains its place on the way up, and the file's name at the top.
pub struct Fault {
    pub what: String,
    place: Option<Place>,
    /// Those that would settle it.
    flags: Vec<Flag>,
}

enum Place {
    Line(usize),
    /// The address of a piece of the text, so that no parser has to count lines.
    Piece(usize),
    /// The message already has the file and the line.
    Stated,
}

impl<T: Into<String>> From<T> for Fault {
    fn from(what: T) -> Self {
        Self { what: what.into(), place: None, flags: vec![] }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { place: Some(Place::Stated), ..error.to_string().into() }
    }
}

impl Fault {
    fn or_at(self, place: Place) -> Self {
        Self { place: self.place.or(Some(place)), ..self }
    }
}

/// Gives a fault its place, unless it has one.
pub trait At<T> {
    /// `piece` must be a slice of the file's text.
    fn at(self, piece: &str) -> Parsed<T>;
    fn at_line(self, line: usize) -> Parsed<T>;
}

impl<T, E: Into<Fault>> At<T> for Result<T, E> {
    fn at(self, piece: &str) -> Parsed<T> {
        self.map_err(|fault| fault.into().or_at(Place::Piece(piece.as_ptr().addr())))
    }

    fn at_line(self, line: usize) -> Parsed<T> {
        self.map_err(|fault| fault.into().or_at(Place::Line(line)))
    }
}

/// The refusal of a file that can be read in several ways. `cause` says what raises the question, and each reading
/// is a flag with a clause for when it is right: "it is a header".
pub fn ask(cause: &str, readings: impl IntoIterator<Item = (Flag, impl Display)>) -> Fault {
    /// More readings than this make a message hard to read. The last is often unlike the others.
    const MOST_SHOWN: usize = 6;
    let advise = |(flag, meaning): (Flag, _)| (format!("give {} if {meaning}", flag.spelled()), flag);
    let (mut advice, flags): (Vec<_>, _) = readings.into_iter().map(advise).unzip();
    if advice.len() > MOST_SHOWN {
        advice.splice(MOST_SHOWN - 1..advice.len() - 1, ["the like".into()]);
    }
    Fault { flags, ..format!("{cause}: {}", advice.join("; or ")).into() }
}

/// The fault of finding something else.
pub fn expected(what: &str, found: &str) -> Fault {
    format!("expected {what}, found {}", excerpt(found)).into()
}

/// Returns a [`Fault`] with a formatted text.
macro_rules! fail {
    ($($text:tt)*) => { return Err(format!($($text)*).into()) };
}
pub(super) use fail;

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

    /// The text of [`ask`]'s refusal.
    pub fn ask(&mut self, cause: &str, readings: impl IntoIterator<Item = (Flag, impl Display)>) -> String {
        let fault = ask(cause, readings);
        self.flags = fault.flags;
        fault.what
    }

    /// A fault of this file as an error.
    pub fn refusal(&mut self, fault: Fault, text: &Text) -> Error {
        self.flags = fault.flags;
        match fault.place {
            None => Error::Input(fault.what).within(text.name),
            Some(Place::Line(line)) => text.fault(line, fault.what),
            Some(Place::Piece(address)) => {
                text.fault(text.line_at(address.saturating_sub(text.body.as_ptr().addr())), fault.what)
            }
            Some(Place::Stated) => Error::Input(fault.what),
        }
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
fn typed(value: &str) -> String {
    let is_plain = !value.is_empty() && value.chars().all(|c| c.is_alphanumeric() || "_-.,=/:+".contains(c));
    if is_plain {
        value.into()
    } else {
        format!("'{}'", value.replace('\'', r"'\''").replace(char::is_control, " "))
    }
}
