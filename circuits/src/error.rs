//! Why a circuit is refused.

use glassbox_kernel::Halt;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Error {
    /// The place, if there is one, and the cause.
    pub message: String,
    /// What to do about it.
    pub notes: Vec<String>,
    /// The limit that was reached, if one was the cause.
    pub halt: Option<Halt>,
    /// A name that was not found, and the names that there are.
    pub misspelled: Option<Box<(String, Vec<String>)>>,
    /// A parameter that was to be set, and that the top module lacks.
    pub(crate) unknown_parameter: Option<String>,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Error {
        Error {
            message: message.into(),
            notes: Vec::new(),
            halt: None,
            misspelled: None,
            unknown_parameter: None,
        }
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Error {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn among(mut self, wrong: &str, names: Vec<String>) -> Error {
        self.misspelled = Some(Box::new((wrong.into(), names)));
        self
    }
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Error {
        Error {
            halt: Some(halt),
            ..Error::new(halt.to_string())
        }
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.message)?;
        for note in &self.notes {
            write!(f, "\n  note: {note}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// Returns an error with this message.
macro_rules! fail {
    ($($format:tt)*) => { return Err($crate::error::Error::new(format!($($format)*))) };
}
pub(crate) use fail;
