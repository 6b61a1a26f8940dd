//! slang's tree of the elaborated design, which it prints as JSON.

use super::super::place::Place;
use crate::error::Error;
use glassbox_kernel::BigInt;
use serde::Deserialize;
use serde_json::Value;

/// The attributes that give a process its place.
pub(super) const FILE: &str = "glassbox_file";
pub(super) const LINE: &str = "glassbox_line";

/// The tree with which the output begins.
pub(super) fn parse(output: &[u8]) -> Option<Value> {
    let output = String::from_utf8_lossy(output);
    let mut reader = serde_json::Deserializer::from_str(&output);
    // slang has its own limits on depth.
    reader.disable_recursion_limit();
    Value::deserialize(&mut reader).ok()
}

#[derive(Clone, Copy)]
pub(in crate::verilog) struct Node<'a>(pub &'a Value);

impl<'a> Node<'a> {
    pub fn get(self, field: &str) -> Option<Node<'a>> {
        self.0.get(field).map(Node)
    }

    /// A field that nodes of this kind have. If it is absent, it is a node of no kind, which nothing allows.
    pub fn child(self, field: &str) -> Node<'a> {
        Node(&self.0[field])
    }

    pub fn list(self, field: &str) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.0[field].as_array().into_iter().flatten().map(Node)
    }

    pub fn text(self, field: &str) -> &'a str {
        self.0[field].as_str().unwrap_or_default()
    }

    pub fn flag(self, field: &str) -> bool {
        self.0[field] == true
    }

    pub fn kind(self) -> &'a str {
        self.text("kind")
    }

    pub fn name(self) -> &'a str {
        self.text("name")
    }

    /// How other nodes refer to this symbol.
    pub fn key(self) -> String {
        format!("{} {}", self.0["addr"], self.name())
    }

    /// The objects in its fields, and in those that are lists, each with the name of its field.
    pub fn fields(self) -> impl Iterator<Item = (&'a str, Node<'a>)> + use<'a> {
        let fields = self.0.as_object().into_iter().flatten();
        fields.flat_map(|(name, field)| {
            let items = match field {
                Value::Array(items) => items.as_slice(),
                single => std::slice::from_ref(single),
            };
            let objects = items.iter().filter(|item| item.is_object());
            objects.map(|item| (name.as_str(), Node(item)))
        })
    }

    pub fn children(self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.fields().map(|(_, child)| child)
    }

    /// Whether the node, or any below it, passes the test.
    pub fn has(self, test: &dyn Fn(Node) -> bool) -> bool {
        test(self) || self.children().any(|child| child.has(test))
    }

    pub fn is_assertion(self) -> bool {
        matches!(self.kind(), "ImmediateAssertion" | "ConcurrentAssertion")
    }

    /// Whether this is a list of events with an edge among them, as that of a block with an asynchronous reset.
    pub fn has_several_edges(self) -> bool {
        self.list("events").any(|it| it.text("edge") != "None")
    }

    pub fn place(self) -> Option<Place> {
        let number = |name| {
            let attribute = self.list("attributes").find(|it| it.name() == name)?;
            attribute.text("value").parse().ok()
        };
        Some(Place {
            file: number(FILE)?,
            line: number(LINE)?,
        })
    }

    /// The value of an expression, where slang has worked it out: `5`, `-4'sd3` or `8'hff`.
    pub fn constant(self) -> Option<BigInt> {
        let text = match self.kind() {
            "IntegerLiteral" => self.text("value"),
            _ => self.text("constant"),
        };
        let Some((width, based)) = text.split_once('\'') else {
            return text.parse().ok();
        };
        let (radix, digits) = match based.trim_start_matches('s').split_at_checked(1)? {
            ("b", digits) => (2, digits),
            ("d", digits) => (10, digits),
            ("h", digits) => (16, digits),
            _ => return None,
        };
        let magnitude = BigInt::parse_bytes(digits.as_bytes(), radix)?;
        Some(if width.starts_with('-') {
            -magnitude
        } else {
            magnitude
        })
    }

    /// The value of an expression as a string, where slang has worked it out.
    pub fn constant_text(self) -> Option<String> {
        if self.kind() == "StringLiteral" {
            return Some(self.text("literal").into());
        }
        if let Some(quoted) = self.text("constant").strip_prefix('"') {
            return Some(quoted.strip_suffix('"')?.into());
        }
        let (_, mut bytes) = self.constant()?.to_bytes_be();
        bytes.retain(|byte| *byte != 0);
        String::from_utf8(bytes).ok()
    }
}

/// The error for what `read_slang` is not known to read right.
pub(in crate::verilog) fn unsupported(place: Place, what: impl std::fmt::Display) -> Error {
    place.fault(format!("{what} is not supported in a circuit"))
}
