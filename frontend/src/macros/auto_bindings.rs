//! `auto-bindings` and `flex-bindings`, which write GL's shape specifiers.

use crate::diagnostic::{Diagnostic, Result, fail};
use crate::reader::foreign_numeral;
use crate::syntax::{any_name, brief, form, items, keyword_name, prepend, variable};
use glassbox_kernel::{Halt, Value, scaled_depth};

/// How many bits one list of bindings may have. `GLASSBOX-RUN-NUMLIST` stops at the same number.
pub(crate) const MAX_BITS: u64 = 1 << 20;
/// How deep a shape may be. Each item of a list is one level deeper than the last.
pub(crate) const MAX_DEPTH: usize = 20_000;

pub(crate) fn too_wide() -> Diagnostic {
    Diagnostic::limit(
        Halt::Size,
        format!("these bindings have more than the limit of {MAX_BITS} bits or parts"),
    )
}

pub(crate) fn index(value: &Value) -> Result<u64> {
    if let Some(fault) = foreign_numeral(any_name(value).as_bytes()) {
        return Err(fault);
    }
    match value
        .as_integer()
        .and_then(|integer| u64::try_from(integer).ok())
    {
        Some(index) => Ok(index),
        None => fail!(
            "an index or a width must be a natural number below 2^64, which {} is not",
            brief(value)
        ),
    }
}

/// The variables of an `auto-bindings` form, each with whether it is a Boolean, and its number of bits.
#[derive(Default)]
struct Layout {
    variables: Vec<(Value, bool, usize)>,
    /// How many bits have been laid out or moved.
    work: u64,
}

/// A variable and one of its bits, or a gap.
type Slot = Option<(usize, usize)>;

impl Layout {
    fn reserve(&mut self, bits: u64) -> Result<usize> {
        self.work = self.work.saturating_add(bits).saturating_add(1);
        if bits > MAX_BITS || self.work > 16 * MAX_BITS {
            Err(too_wide())
        } else {
            Ok(bits as usize)
        }
    }

    fn variable(&mut self, name: &Value, boolean: bool, bits: u64) -> Result<Vec<Slot>> {
        let owner = self.variables.len();
        let bits = self.reserve(bits)?;
        self.variables
            .push((Value::Symbol(variable(name)?), boolean, bits));
        Ok((0..bits).map(|bit| Some((owner, bit))).collect())
    }

    /// The bits of a specification, in the order of their indices.
    fn slots(&mut self, specification: &Value, depth: usize) -> Result<Vec<Slot>> {
        let parts = items(specification)
            .ok()
            .filter(|_| depth < scaled_depth(MAX_DEPTH))
            .unwrap_or_default();
        let (kind, arguments) = parts
            .split_first()
            .map_or(("", &[][..]), |(kind, rest)| (keyword_name(kind), rest));
        let mut inner = || {
            arguments
                .iter()
                .map(|part| self.slots(part, depth + 1))
                .collect::<Result<Vec<_>>>()
        };
        let slots = match (kind, arguments) {
            ("SEQ", _) => inner()?.concat(),
            ("REV", [_]) => inner()?.concat().into_iter().rev().collect(),
            ("MIX", _) => {
                let strands = inner()?;
                let longest = strands.iter().map(Vec::len).max().unwrap_or(0);
                self.reserve(longest as u64 * strands.len() as u64)?;
                (0..longest)
                    .flat_map(|at| {
                        strands
                            .iter()
                            .filter_map(move |strand| strand.get(at).copied())
                    })
                    .collect()
            }
            ("BOOL", [name]) => self.variable(name, true, 1)?,
            ("INT", [name, bits]) => self.variable(name, false, index(bits)?)?,
            ("NAT", [name, bits]) => self.variable(name, false, index(bits)?.saturating_add(1))?,
            ("SKIP", [bits]) => vec![None; self.reserve(index(bits)?)?],
            _ => fail!(
                "{} is not one of (:nat VARIABLE BITS), (:int VARIABLE BITS), (:bool VARIABLE), :mix, :seq, :rev and :skip",
                brief(specification)
            ),
        };
        self.reserve(slots.len() as u64)?;
        Ok(slots)
    }
}

/// The value of `auto-bindings`, or with an arrangement and a first index that of `flex-bindings`.
pub(crate) fn auto_bindings(
    specifications: &[Value],
    arrangement: &[Value],
    start: u64,
) -> Result<Value> {
    let mut layout = Layout::default();
    let slots = layout.slots(
        &Value::cons(
            Value::symbol(b"KEYWORD", b"SEQ"),
            prepend(specifications, Value::NIL),
        ),
        0,
    )?;
    let mut indices: Vec<Vec<Value>> = layout
        .variables
        .iter()
        .map(|(_, _, bits)| vec![Value::NIL; *bits])
        .collect();
    for ((owner, bit), index) in slots.into_iter().flatten().zip(u128::from(start)..) {
        indices[owner][bit] = Value::integer(index);
    }
    let binding = |name: &Value, boolean: bool, indices: &[Value]| match (boolean, indices) {
        (true, [index]) => Ok(form![
            name,
            Value::cons(Value::symbol(b"KEYWORD", b"G-BOOLEAN"), index.clone())
        ]),
        (true, _) => fail!("the Boolean {name} must have one bit"),
        (false, _) => Ok(form![name, crate::syntax::call("::G-INTEGER", indices)]),
    };
    let arranged = |entry: &Value| {
        let parts = items(entry)?;
        let [kind, name, pieces @ ..] = &parts[..] else {
            fail!("{} is not an arrangement", brief(entry))
        };
        let mut bits = Vec::new();
        for piece in if pieces.is_empty() {
            &parts[1..]
        } else {
            pieces
        } {
            let Some(owner) = layout.variables.iter().position(|(own, ..)| own == piece) else {
                fail!("{} has no bits to arrange", brief(piece));
            };
            bits.extend_from_slice(&indices[owner]);
            if bits.len() as u64 > MAX_BITS {
                return Err(too_wide());
            }
        }
        binding(name, keyword_name(kind) == "BOOL", &bits)
    };
    let bindings: Result<Vec<_>> = match arrangement {
        [] => layout
            .variables
            .iter()
            .zip(&indices)
            .map(|((name, boolean, _), bits)| binding(name, *boolean, bits))
            .collect(),
        _ => arrangement.iter().map(arranged).collect(),
    };
    Ok(Value::list(bindings?))
}
