//! What the system says of this process's memory. Only Linux says anything: elsewhere it uses none, and has no limit.

use std::sync::LazyLock;

/// The most bytes that the process may map, touched or not, if `ulimit -v` or `ulimit -d` has set a limit.
pub fn address_space_limit() -> Option<u64> {
    static LIMIT: LazyLock<Option<u64>> = LazyLock::new(|| {
        let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
        let mapped = number_after("Max address space", &limits);
        let writable = number_after("Max data size", &limits);
        mapped.into_iter().chain(writable).min()
    });
    *LIMIT
}

/// The bytes that the process uses.
pub(crate) struct Usage {
    /// Those in physical memory.
    pub(crate) resident: u64,
    /// Those that it has mapped, touched or not.
    pub(crate) mapped: u64,
}

impl Usage {
    pub(crate) fn now() -> Usage {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let kilobytes = |label| number_after(label, &status).unwrap_or(0);
        Usage {
            resident: kilobytes("VmRSS:") * 1024,
            mapped: kilobytes("VmSize:") * 1024,
        }
    }
}

/// The first word after the label that starts a line, if it is a number. A limit may be `unlimited` instead.
fn number_after(label: &str, table: &str) -> Option<u64> {
    let row = table.lines().find_map(|line| line.strip_prefix(label))?;
    let word = row.split_whitespace().next()?;
    word.parse().ok()
}
