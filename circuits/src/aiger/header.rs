//! The first line of an AIGER file.

use super::lines::Lines;
use crate::error::Result;
use crate::netlist::MAX_WIDTH;

pub(super) struct Header {
    pub variables: u32,
    pub inputs: u32,
    pub latches: u32,
    pub outputs: u32,
    pub gates: u32,
    pub bad_states: u32,
    pub constraints: u32,
    pub justice: u32,
    pub fairness: u32,
}

impl Header {
    pub fn read(lines: &mut Lines) -> Result<Header> {
        if lines.bytes.starts_with(b"aig2") {
            let cause = "this is ABC's compact AIGER, which is not the standard format: \
                         write it with write_aiger -s, without -c";
            return Err(lines.fault(0, cause));
        }
        if !lines.binary && !lines.bytes.trim_ascii_start().starts_with(b"aag") {
            return Err(lines.fault(0, "this is not an AIGER file, which begins with aag or aig"));
        }
        let mut line = lines.line("the header")?;
        line.text = &line.text["aag".len()..];
        let mut numbers = lines.numbers(&line, 5..=9, "the header")?;
        numbers.resize(9, 0);
        let header = Header {
            variables: numbers[0],
            inputs: numbers[1],
            latches: numbers[2],
            outputs: numbers[3],
            gates: numbers[4],
            bad_states: numbers[5],
            constraints: numbers[6],
            justice: numbers[7],
            fairness: numbers[8],
        };

        if lines.binary && line.text.ends_with(b"\r") {
            let cause = "this binary file was damaged by a change of line breaks";
            return Err(lines.fault(line.offset, cause));
        }
        let variables = u64::from(header.variables);
        let sources = u64::from(header.inputs) + u64::from(header.latches);
        if variables >= 1 << 27 || sources > MAX_WIDTH as u64 {
            let cause =
                format!("the limits are 2^27 variables, and {MAX_WIDTH} inputs and latches");
            return Err(lines.fault(line.offset, cause));
        }
        // Only the ASCII format may leave a variable unused.
        let defined = sources + u64::from(header.gates);
        if defined > variables || lines.binary && defined != variables {
            let cause = format!(
                "the header has {variables} variables, but {defined} inputs, latches and gates"
            );
            return Err(lines.fault(line.offset, cause));
        }
        Ok(header)
    }

    /// The section whose symbols begin with this letter: what it holds, and how many.
    pub fn section(&self, letter: char) -> Option<(&'static str, u32)> {
        match letter {
            'i' => Some(("input", self.inputs)),
            'l' => Some(("latch", self.latches)),
            'o' => Some(("output", self.outputs)),
            'b' => Some(("bad-state property", self.bad_states)),
            'c' => Some(("invariant constraint", self.constraints)),
            'j' => Some(("justice property", self.justice)),
            'f' => Some(("fairness constraint", self.fairness)),
            _ => None,
        }
    }
}
