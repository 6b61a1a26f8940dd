//! Reads AIGER 1.9, ASCII and binary.

mod header;
mod lines;
mod symbols;

use crate::error::{Result, fail};
use crate::files;
use crate::netlist::{Latch, Name, Netlist, Reading, Signal};
use crate::sorter::Sorter;
use glassbox_kernel::{Gate, Graph, Lit, Map};
use header::Header;
use lines::Lines;
use std::ops::RangeInclusive;
use std::path::Path;

pub fn read(path: &Path) -> Result<Reading> {
    let (bytes, source) = files::read(path)?;
    Ok(Reading {
        netlist: parse(&path.display().to_string(), &bytes)?,
        files: vec![source],
        reader: None,
        warnings: Vec::new(),
    })
}

/// All that a file holds.
pub(crate) struct Contents {
    pub netlist: Netlist,
    /// The line of each of the netlist's outputs.
    pub output_lines: Vec<u32>,
    /// The name and the line of each justice property.
    pub justice: Vec<(String, u32)>,
    /// Why it is no plain circuit, if it has justice or fairness.
    liveness: Result<()>,
}

/// `file` is the name for messages.
pub fn parse(file: &str, bytes: &[u8]) -> Result<Netlist> {
    let contents = contents(file, bytes)?;
    contents.liveness?;
    Ok(contents.netlist)
}

pub(crate) fn contents(file: &str, bytes: &[u8]) -> Result<Contents> {
    if bytes.starts_with(&[0x1F, 0x8B]) {
        fail!("{file} is compressed: unpack it with gunzip");
    }
    let binary = bytes.starts_with(b"aig");
    let bytes = if binary {
        bytes
    } else {
        &files::decode(file, bytes)?
    };
    let mut lines = Lines {
        file,
        bytes,
        binary,
        offset: 0,
    };
    let header = Header::read(&mut lines)?;
    let reader = Reader {
        lines,
        graph: Graph::default(),
        places: vec![0; header.variables as usize + 1],
        literals: vec![Lit::FALSE],
        gates: Vec::new(),
        names: Map::default(),
    };
    reader.contents(&header)
}

/// A literal of the file, and the offset at which it stands.
#[derive(Clone, Copy)]
struct Mention {
    literal: u32,
    offset: usize,
}

struct LatchLine {
    current: Mention,
    next: Mention,
    reset: Option<bool>,
}

struct Reader<'a> {
    lines: Lines<'a>,
    graph: Graph,
    /// For each variable of the header, its place among the definitions, or 0 if it has none.
    places: Vec<u32>,
    /// What each definition is in the graph: false, the inputs, the latches, and last the gates once all are read.
    literals: Vec<Lit>,
    /// The literal that each gate defines, and its operands.
    gates: Vec<[Mention; 3]>,
    names: Map<(char, usize), Vec<Name>>,
}

/// `a and b`. Where that is the last gate of a multiplexer or an XOR, the engines do better with the whole as one gate.
fn conjoin(graph: &mut Graph, a: Lit, b: Lit) -> Lit {
    if let Gate::And([p, q]) = graph.gates()[a.node()]
        && let Gate::And([r, s]) = graph.gates()[b.node()]
        && a.is_negated()
        && b.is_negated()
    {
        let pairings = [[p, q, r, s], [p, q, s, r], [q, p, r, s], [q, p, s, r]];
        for [test, then, opposite, other] in pairings {
            if test == !opposite {
                return !graph.ite(test, then, other);
            }
        }
    }
    graph.and(a, b)
}

impl Reader<'_> {
    /// Reads the sections in the order of the file.
    fn contents(mut self, header: &Header) -> Result<Contents> {
        let mut inputs = Vec::new();
        for _ in 0..header.inputs {
            inputs.push(self.input()?);
        }
        let mut latches = Vec::new();
        for _ in 0..header.latches {
            latches.push(self.latch()?);
        }
        let outputs = self.section(header.outputs, "an output")?;
        let bad_states = self.section(header.bad_states, "a bad-state property")?;
        let constraints = self.section(header.constraints, "an invariant constraint")?;
        let justice_offsets = self.skip_liveness(header)?;
        for _ in 0..header.gates {
            self.gate()?;
        }
        self.names = symbols::read(&mut self.lines, header)?;
        self.connect()?;
        let liveness = self.refuse_liveness(header);
        let listed = outputs.iter().chain(&bad_states).chain(&constraints);
        let output_lines = self.line_numbers(listed.map(|mention| mention.offset));
        let justice_names = (0..).map(|at| self.name_of(('j', at)));
        let justice = justice_names.zip(self.line_numbers(justice_offsets));
        let justice = justice.collect();

        let mut netlist = Netlist::default();
        for (at, mention) in inputs.into_iter().enumerate() {
            netlist.inputs.push(self.signal(('i', at), mention)?);
        }
        for (letter, section) in [('o', outputs), ('b', bad_states), ('c', constraints)] {
            for (at, mention) in section.into_iter().enumerate() {
                netlist.outputs.push(self.signal((letter, at), mention)?);
            }
        }
        for (at, latch) in latches.into_iter().enumerate() {
            netlist.latches.push(Latch {
                current: self.signal(('l', at), latch.current)?,
                next: self.resolve(latch.next)?,
                reset: latch.reset,
            });
        }
        netlist.graph = self.graph;
        Ok(Contents {
            netlist,
            output_lines,
            justice,
            liveness,
        })
    }

    /// The line of each of these offsets, which rise.
    fn line_numbers(&self, offsets: impl IntoIterator<Item = usize>) -> Vec<u32> {
        let mut numbers = Vec::new();
        let mut line = 1;
        let mut counted = 0;
        for offset in offsets {
            let passed = self.lines.bytes[counted..offset].iter();
            line += passed.filter(|byte| **byte == b'\n').count() as u32;
            counted = offset;
            numbers.push(line);
        }
        numbers
    }

    fn name_of(&self, position: (char, usize)) -> String {
        match self.names.get(&position).and_then(|names| names.first()) {
            Some(name) => name.to_string(),
            None => format!("{}{}", position.0, position.1),
        }
    }

    /// A line of literals.
    fn mentions(&mut self, counts: RangeInclusive<usize>, what: &str) -> Result<Vec<Mention>> {
        let line = self.lines.line(what)?;
        let offset = line.offset;
        let mut mentions = Vec::new();
        for literal in self.lines.numbers(&line, counts, what)? {
            if literal as usize / 2 >= self.places.len() {
                let cause = format!("the literal {literal} is beyond the header's last variable");
                return Err(self.lines.fault(offset, cause));
            }
            mentions.push(Mention { literal, offset });
        }
        Ok(mentions)
    }

    /// Lines of one literal each.
    fn section(&mut self, count: u32, what: &str) -> Result<Vec<Mention>> {
        let mut section = Vec::new();
        for _ in 0..count {
            section.extend(self.mentions(1..=1, what)?);
        }
        Ok(section)
    }

    fn definitions(&self) -> u32 {
        (self.literals.len() + self.gates.len()) as u32
    }

    /// The binary format numbers the inputs, the latches and the gates in order.
    fn implicit(&self) -> Mention {
        Mention {
            literal: 2 * self.definitions(),
            offset: self.lines.offset,
        }
    }

    /// Gives the next place to this literal's variable.
    fn define(&mut self, Mention { literal, offset }: Mention) -> Result<()> {
        let variable = literal as usize / 2;
        if literal % 2 == 1 || variable == 0 {
            let cause =
                format!("the literal {literal} is negated or constant, so it cannot be defined");
            return Err(self.lines.fault(offset, cause));
        }
        if self.places[variable] != 0 {
            return Err(self
                .lines
                .fault(offset, format!("the literal {literal} is defined twice")));
        }
        self.places[variable] = self.definitions();
        Ok(())
    }

    fn input(&mut self) -> Result<Mention> {
        let defined = if self.lines.binary {
            self.implicit()
        } else {
            self.mentions(1..=1, "an input")?[0]
        };
        self.define(defined)?;
        self.literals.push(self.graph.input());
        Ok(defined)
    }

    fn latch(&mut self) -> Result<LatchLine> {
        let mut line = Vec::new();
        if self.lines.binary {
            line.push(self.implicit());
            line.extend(self.mentions(1..=2, "a latch")?);
        } else {
            line.extend(self.mentions(2..=3, "a latch")?);
        }
        let current = line[0];
        let reset = match line.get(2).map(|reset| reset.literal) {
            None | Some(0) => Some(false),
            Some(1) => Some(true),
            Some(reset) if reset == current.literal => None,
            Some(reset) => {
                let cause =
                    format!("a latch starts at 0, at 1 or at its own literal, not at {reset}");
                return Err(self.lines.fault(current.offset, cause));
            }
        };
        self.define(current)?;
        self.literals.push(self.graph.input());
        let next = line[1];
        Ok(LatchLine {
            current,
            next,
            reset,
        })
    }

    /// An operand of a binary gate, which is written as its distance below another literal.
    fn operand_below(&mut self, above: Mention) -> Result<Mention> {
        let offset = self.lines.offset;
        let gate = self.gates.len();
        let distance = self.lines.packed_number(gate)?;
        if distance > above.literal.into() {
            let cause = format!("an operand of gate {gate} is below the literal 0");
            return Err(self.lines.fault(offset, cause));
        }
        let literal = above.literal - distance as u32;
        Ok(Mention { literal, offset })
    }

    fn gate(&mut self) -> Result<()> {
        let gate = if self.lines.binary {
            let defined = self.implicit();
            let first = self.operand_below(defined)?;
            let second = self.operand_below(first)?;
            [defined, first, second]
        } else {
            let line = self.mentions(3..=3, "an AND gate")?;
            [line[0], line[1], line[2]]
        };
        self.define(gate[0])?;
        self.gates.push(gate);
        Ok(())
    }

    /// These sections are read only to reach their names, for the refusal. Gives the offset of each justice property.
    fn skip_liveness(&mut self, header: &Header) -> Result<Vec<usize>> {
        let what = "the size of a justice property";
        let mut sizes = Vec::new();
        let mut offsets = Vec::new();
        for _ in 0..header.justice {
            let line = self.lines.line(what)?;
            offsets.push(line.offset);
            sizes.extend(self.lines.numbers(&line, 1..=1, what)?);
        }
        for size in sizes {
            self.section(size, "a literal of a justice property")?;
        }
        self.section(header.fairness, "a fairness constraint")?;
        Ok(offsets)
    }

    fn refuse_liveness(&self, header: &Header) -> Result<()> {
        for letter in ['j', 'f'] {
            if let Some((noun, 1..)) = header.section(letter) {
                let first = self.name_of((letter, 0));
                let file = self.lines.file;
                fail!(
                    "{file} has the {noun} {first}, which is about infinite runs; a circuit here is one cycle"
                );
            }
        }
        Ok(())
    }

    /// Adds the gates to the graph, each after its operands.
    fn connect(&mut self) -> Result<()> {
        let first = self.literals.len() as u32;
        let gate_of =
            |operand: &Mention| self.places[operand.literal as usize / 2].checked_sub(first);
        let operands = |gate: u32| self.gates[gate as usize][1..].iter().filter_map(gate_of);
        let mut sorter = Sorter::default();
        for gate in 0..self.gates.len() as u32 {
            if let Err(cyclic) = sorter.add(gate, operands) {
                let Mention { literal, offset } = self.gates[cyclic as usize][0];
                let cause = format!("the netlist is cyclic: the gate {literal} depends on itself");
                return Err(self.lines.fault(offset, cause));
            }
        }
        self.literals
            .resize(self.definitions() as usize, Lit::FALSE);
        self.graph.reserve(self.gates.len());
        for gate in sorter.sorted {
            let [_, a, b] = self.gates[gate as usize];
            let a = self.resolve(a)?;
            let b = self.resolve(b)?;
            self.literals[(first + gate) as usize] = conjoin(&mut self.graph, a, b);
        }
        Ok(())
    }

    fn resolve(&self, Mention { literal, offset }: Mention) -> Result<Lit> {
        let place = self.places[literal as usize / 2];
        if place == 0 && literal > 1 {
            let cause = format!("the literal {literal} is used, but never defined");
            return Err(self.lines.fault(offset, cause));
        }
        Ok(self.literals[place as usize] ^ (literal % 2 == 1))
    }

    fn signal(&mut self, position: (char, usize), mention: Mention) -> Result<Signal> {
        Ok(Signal {
            literal: self.resolve(mention)?,
            names: self.names.remove(&position).unwrap_or_default(),
            position,
        })
    }
}
