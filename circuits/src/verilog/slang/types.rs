//! The width and the sign of an integral type, from the text by which slang's tree gives it.

use super::node::Node;
use glassbox_kernel::Map;

/// What [`Types::is_widened_late`] finds, as a message names it.
pub(in crate::verilog) const WIDENED_LATE: &str =
    "an operation or a '1 that is given to a wider argument of a let, a sequence or a property";

/// The operators whose width does not follow from their context.
const OF_ONE_BIT: [&str; 21] = [
    "BitwiseAnd",
    "BitwiseOr",
    "BitwiseXor",
    "BitwiseNand",
    "BitwiseNor",
    "BitwiseXnor",
    "LogicalNot",
    "Equality",
    "Inequality",
    "CaseEquality",
    "CaseInequality",
    "WildcardEquality",
    "WildcardInequality",
    "GreaterThanEqual",
    "GreaterThan",
    "LessThanEqual",
    "LessThan",
    "LogicalAnd",
    "LogicalOr",
    "LogicalImplication",
    "LogicalEquivalence",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::verilog) struct Layout {
    pub width: u64,
    pub is_signed: bool,
}

/// By address, the text of the type that each typedef or enum stands for.
#[derive(Default)]
pub(in crate::verilog) struct Types<'a>(Map<String, &'a str>);

impl<'a> Types<'a> {
    pub fn of(root: Node<'a>) -> Types<'a> {
        let mut types = Types::default();
        types.add(root);
        types
    }

    fn add(&mut self, node: Node<'a>) {
        let field = match node.kind() {
            "TypeAlias" => "target",
            "EnumType" => "baseType",
            _ => return node.children().for_each(|child| self.add(child)),
        };
        self.0.insert(node.0["addr"].to_string(), node.text(field));
    }

    /// The standard casts what is given to an argument with a type, so `v + v` is worked out at the argument's width.
    /// slang works it out at its own width, and widens the result.
    pub fn is_widened_late(&self, node: Node) -> bool {
        let operand = node.child("operand");
        let follows_context = match operand.kind() {
            "UnaryOp" | "BinaryOp" => !OF_ONE_BIT.contains(&operand.text("op")),
            kind => matches!(kind, "ConditionalOp" | "UnbasedUnsizedIntegerLiteral"),
        };
        if node.kind() != "Conversion" || !follows_context {
            return false;
        }
        let from = self.layout(operand.text("type"));
        let to = self.layout(node.text("type"));
        from.zip(to).is_none_or(|(from, to)| from.width < to.width)
    }

    /// The bounds of each unpacked dimension, as they are declared.
    pub fn dimensions(&self, text: &str) -> Option<Vec<[i64; 2]>> {
        let (element, mut rest) = match text.rsplit_once("$[") {
            Some((element, rest)) if !rest.contains('}') => (element, rest),
            _ => (text, ""),
        };
        let mut dimensions = Vec::new();
        while let Some((range, later)) = rest.split_once(']') {
            let (left, right) = range.split_once(':')?;
            dimensions.push([left.parse().ok()?, right.parse().ok()?]);
            rest = later.trim_start_matches('[');
        }
        let (address, _) = element.split_once(' ').unwrap_or_default();
        if let Some(target) = self.0.get(address) {
            dimensions.extend(self.dimensions(target)?);
        }
        Some(dimensions)
    }

    pub fn layout(&self, text: &str) -> Option<Layout> {
        // An unpacked array has a dollar before its dimensions.
        if text.contains("$[") {
            return None;
        }
        let mut base = text;
        let mut count = 1_u64;
        while let Some((rest, range)) = base.strip_suffix(']').and_then(|it| it.rsplit_once('[')) {
            let (left, right) = range.split_once(':')?;
            let length = left.parse::<i64>().ok()?.abs_diff(right.parse().ok()?) + 1;
            count = count.checked_mul(length)?;
            base = rest;
        }
        let (word, rest) = base.split_once(' ').unwrap_or((base, ""));
        let atom = |width| Layout {
            width,
            is_signed: rest != "unsigned",
        };
        let element = match word {
            "logic" | "bit" | "reg" => {
                return Some(Layout {
                    width: count,
                    is_signed: rest == "signed",
                });
            }
            "byte" => atom(8),
            "shortint" => atom(16),
            "int" | "integer" => atom(32),
            "longint" => atom(64),
            "struct" => self.structure(rest)?,
            address => self.layout(self.0.get(address)?)?,
        };
        // The text does not say whether an array of a signed type is itself signed.
        if base != text && element.is_signed {
            return None;
        }
        let width = element.width.checked_mul(count)?;
        Some(Layout { width, ..element })
    }

    /// From `packed signed{TYPE NAME;TYPE NAME;}NAME`.
    fn structure(&self, text: &str) -> Option<Layout> {
        let (head, rest) = text.strip_prefix("packed")?.split_once('{')?;
        let (fields, _) = rest.rsplit_once('}')?;
        let mut width = 0;
        let mut depth = 0;
        let mut start = 0;
        for (at, character) in fields.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            if character == ';' && depth == 0 {
                let (field, _) = fields[start..at].rsplit_once(' ')?;
                width += self.layout(field)?.width;
                start = at + 1;
            }
        }
        Some(Layout {
            width,
            is_signed: head.trim() == "signed",
        })
    }
}
