//! Places in the copies of the user's files.

use crate::error::Error;

/// The name of each file in the scratch folder begins with this. A copy's goes on with its number.
pub(super) const PREFIX: &str = "glassbox-";

/// It displays as Yosys would name it, and `Sources::restore_paths` gives both the user's own path.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Place {
    pub file: usize,
    pub line: usize,
}

impl Place {
    /// From Yosys's `glassbox-3.sv:12.5-12.9`, or from just the file and the line.
    pub fn parse(text: &str) -> Option<Place> {
        let (file, range) = text.strip_prefix(PREFIX)?.split_once(':')?;
        let file = file.split('.').next()?.parse().ok()?;
        let line = range.split('.').next()?.parse().ok()?;
        Some(Place { file, line })
    }

    pub fn file_name(self) -> String {
        format!("{PREFIX}{}.v", self.file)
    }

    pub fn fault(self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("{self}: {cause}"))
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}", self.file_name(), self.line)
    }
}
