//! The crate's one error type.

use std::fmt::Display;
use std::path::Path;

/// Why something could not be done. The text is written for the person who gave the input.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, setting or model that cannot be used as given.
    #[error("{0}")]
    Input(String),
    /// The call was cancelled, or ran out of time. A fit keeps what its chains have done.
    #[error("{0}")]
    Stopped(String),
    /// Anything else, such as a full disk.
    #[error("{0}")]
    Failed(String),
}

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// A fault at a line of a file, counted from 1.
    pub(crate) fn at_line(file: impl Display, line: usize, what: impl Display) -> Self {
        Self::Input(format!("{file}, line {line}: {what}"))
    }

    pub(crate) fn cannot_read(path: &Path, cause: impl Display) -> Self {
        Self::Input(format!("cannot read {}: {cause}", path.display()))
    }

    pub(crate) fn cannot_write(path: &Path, cause: impl Display) -> Self {
        Self::Failed(format!("cannot write {}: {cause}", path.display()))
    }

    pub(crate) fn cancelled() -> Self {
        Self::Stopped("cancelled".into())
    }

    /// The same error, with where it happened in front.
    pub(crate) fn within(self, place: impl Display) -> Self {
        match self {
            Self::Input(text) => Self::Input(format!("{place}: {text}")),
            Self::Stopped(text) => Self::Stopped(format!("{place}: {text}")),
            Self::Failed(text) => Self::Failed(format!("{place}: {text}")),
        }
    }
}

/// Returns an [`Error::Input`] with a formatted text.
macro_rules! refuse {
    ($($text:tt)*) => {
        return Err($crate::error::Error::Input(format!($($text)*)))
    };
}
pub(crate) use refuse;
