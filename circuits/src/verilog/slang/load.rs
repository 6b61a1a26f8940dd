//! Checks a call of `$readmemh` or `$readmemb`.
//!
//! Where a word of the file has no place, a simulator loads the words before it. Yosys loads none, or goes on past the end.

use super::super::memory_file;
use super::super::place::Place;
use super::node::{Node, unsupported};
use super::types::Types;
use crate::error::Result;
use crate::files::legible;

pub(super) struct Load {
    /// That of the file.
    pub name: String,
    pub place: Place,
    /// The text of the array's type.
    array: String,
    /// The first address and the last, as far as the call gives them.
    range: Vec<i64>,
}

impl Load {
    pub fn new(task: &str, file: Node, array: Node, range: &[Node], place: Place) -> Result<Load> {
        let Some(name) = file.constant_text() else {
            let what = format!("{task} with a file whose name is not a known constant");
            return Err(unsupported(place, what));
        };
        let address = |node: &Node| i64::try_from(node.constant()?).ok();
        let Some(range) = range.iter().map(address).collect() else {
            let what = format!("{task} with an address that is not a known constant");
            return Err(unsupported(place, what));
        };
        Ok(Load {
            name,
            place,
            array: array.child("left").text("type").into(),
            range,
        })
    }

    /// `words` has a word or an address on each line.
    pub fn check_fit(&self, words: &[u8], types: &Types) -> Result<()> {
        let Some(&[[left, right]]) = types.dimensions(&self.array).as_deref() else {
            let what = "$readmem into anything but an array of one dimension";
            return Err(unsupported(self.place, what));
        };
        let array = left.min(right)..=left.max(right);
        let first = *self.range.first().unwrap_or(array.start());
        let last = *self.range.get(1).unwrap_or(array.end());
        if !array.contains(&first) || !array.contains(&last) {
            let cause = format!("this loads from {first} to {last}, beyond the array");
            return Err(self.place.fault(cause));
        }

        let places = first.min(last)..=first.max(last);
        let step = if first <= last { 1 } else { -1 };
        let mut next = first;
        for word in legible(words).split_whitespace() {
            let jump = memory_file::address(word);
            next = jump.unwrap_or(next);
            if !places.contains(&next) {
                let name = &self.name;
                let cause =
                    format!("{name} goes to address {next}, and this loads from {first} to {last}");
                return Err(self.place.fault(cause));
            }
            if jump.is_none() {
                next += step;
            }
        }
        Ok(())
    }
}
