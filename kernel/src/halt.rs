//! Why a computation ends with no result. A halt proves nothing, and refutes nothing.

/// Why a computation ended with no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Halt {
    /// The budget's deadline passed.
    Time,
    /// The budget's memory, or the system's, is used up.
    Memory,
    /// A recursion passed the limit on depth.
    Depth,
    /// A number, a string or a table passed its size limit.
    Size,
    /// The budget was cancelled.
    Cancelled,
    /// The logic does not fix the value: `bad-atom<=`, a function with no body, or interning in an unknown package.
    Unspecified,
}

impl std::fmt::Display for Halt {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            Halt::Time => "the time limit was reached",
            Halt::Memory => "the memory limit was reached",
            Halt::Depth => "the limit on the depth of recursion was reached",
            Halt::Size => "the limit on the size of a number or a table was reached",
            Halt::Cancelled => "the work was interrupted",
            Halt::Unspecified => "a call has no value that the logic specifies",
        })
    }
}
