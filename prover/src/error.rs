//! What keeps a command from going on.

use std::fmt;

/// A book or a store that cannot be read, a wrong call, or a certificate that is refused. A theorem that is not proved
/// is no error: see [`crate::Verdict`].
#[derive(Clone, Debug)]
pub struct Error(String);

impl Error {
    pub fn new(message: impl fmt::Display) -> Error {
        Error(message.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
