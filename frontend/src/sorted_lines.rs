//! A built-in list of names, searched as the text that it is: splitting it would be much of a small proof's time.

use std::cmp::Ordering;

/// ASCII lines in increasing order.
pub(crate) struct SortedLines(pub &'static str);

impl SortedLines {
    pub fn contains(&self, name: &str) -> bool {
        let mut rest = self.0;
        while !rest.is_empty() {
            let middle = rest.len() / 2;
            let start = rest[..middle].rfind('\n').map_or(0, |at| at + 1);
            let (before, from_line) = rest.split_at(start);
            let (line, after) = from_line.split_once('\n').unwrap_or((from_line, ""));
            match name.cmp(line.trim_end_matches('\r')) {
                Ordering::Equal => return true,
                Ordering::Less => rest = before,
                Ordering::Greater => rest = after,
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::SortedLines;

    #[test]
    fn a_list_has_each_of_its_lines_and_nothing_near_one() {
        let names = include_str!("world/acl2_names.txt");
        let events = include_str!("events/passed_over.txt");
        for text in [names, events, "A\r\nB\r\n", "A\nB", "A", ""] {
            assert!(text.is_ascii());
            let list = SortedLines(text);
            assert!(!list.contains(""));
            for line in text.lines() {
                assert!(list.contains(line), "{line}");
                assert!(!list.contains(&format!("{line}~")), "{line}");
            }
        }
    }
}
