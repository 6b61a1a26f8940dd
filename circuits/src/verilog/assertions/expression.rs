//! Writes an expression of slang's tree as Verilog that means the same in any scope.
//!
//! In the tree, each operand already has the width and the sign at which it is used. Each conversion is written out,
//! so slang has none to add when it reads the text.

use super::super::slang::node::Node;
use super::super::slang::steps::{SAMPLERS, is_of_the_design};
use super::super::slang::types::Types;
use super::paths::{Paths, escaped};

/// An error says what cannot be read.
pub(super) type Written = Result<String, String>;

const FUNCTIONS: [&str; 6] = [
    "$signed",
    "$unsigned",
    "$countones",
    "$onehot",
    "$onehot0",
    "$clog2",
];
pub(super) const IS_UNKNOWN: &str = "$isunknown, which asks for more than 0 and 1,";

pub(super) struct Writer<'a> {
    pub paths: Paths,
    pub types: Types<'a>,
}

fn unary(name: &str) -> Option<&'static str> {
    Some(match name {
        "Plus" => "+",
        "Minus" => "-",
        "BitwiseNot" => "~",
        "BitwiseAnd" => "&",
        "BitwiseOr" => "|",
        "BitwiseXor" => "^",
        "BitwiseNand" => "~&",
        "BitwiseNor" => "~|",
        "BitwiseXnor" => "~^",
        "LogicalNot" => "!",
        _ => return None,
    })
}

fn binary(name: &str) -> Option<&'static str> {
    Some(match name {
        "Add" => "+",
        "Subtract" => "-",
        "Multiply" => "*",
        "Divide" => "/",
        "Mod" => "%",
        "Power" => "**",
        "BinaryAnd" => "&",
        "BinaryOr" => "|",
        "BinaryXor" => "^",
        "BinaryXnor" => "~^",
        "Equality" => "==",
        "Inequality" => "!=",
        "CaseEquality" => "===",
        "CaseInequality" => "!==",
        "WildcardEquality" => "==?",
        "WildcardInequality" => "!=?",
        "GreaterThanEqual" => ">=",
        "GreaterThan" => ">",
        "LessThanEqual" => "<=",
        "LessThan" => "<",
        "LogicalAnd" => "&&",
        "LogicalOr" => "||",
        "LogicalImplication" => "->",
        "LogicalEquivalence" => "<->",
        "LogicalShiftLeft" => "<<",
        "LogicalShiftRight" => ">>",
        "ArithmeticShiftLeft" => "<<<",
        "ArithmeticShiftRight" => ">>>",
        _ => return None,
    })
}

/// The literal for a value that slang has worked out. It prints one of 32 signed bits with no width.
fn constant(node: Node) -> Option<String> {
    let text = node.text("constant");
    let magnitude = text.strip_prefix('-').unwrap_or(text);
    let sign = &text[..text.len() - magnitude.len()];
    let (width, digits) = magnitude.split_once('\'').unwrap_or((magnitude, ""));
    if width.parse::<u64>().is_err() || !digits.chars().all(|it| it.is_ascii_alphanumeric()) {
        return None;
    }
    let base = if digits.is_empty() { "32'sd" } else { "" };
    Some(format!("({sign}{base}{magnitude})"))
}

fn with_sign(is_signed: bool, text: &str) -> String {
    let function = if is_signed { "$signed" } else { "$unsigned" };
    format!("{function}({text})")
}

impl Writer<'_> {
    pub fn expression(&self, node: Node) -> Written {
        if let Some(literal) = constant(node) {
            return Ok(literal);
        }
        let part = |field| self.expression(node.child(field));
        let operator = node.text("op");
        let unknown_operator = || format!("the operator {operator}");
        Ok(match node.kind() {
            "NamedValue" | "HierarchicalValue" | "ElementSelect" | "RangeSelect"
            | "MemberAccess" => self.selection(node)?,
            "UnaryOp" => {
                let operator = unary(operator).ok_or_else(unknown_operator)?;
                format!("({operator}{})", part("operand")?)
            }
            "BinaryOp" => {
                let operator = binary(operator).ok_or_else(unknown_operator)?;
                format!("({} {operator} {})", part("left")?, part("right")?)
            }
            "ConditionalOp" => format!(
                "({} ? {} : {})",
                self.condition(node)?,
                part("left")?,
                part("right")?
            ),
            "Concatenation" => format!("{{{}}}", self.list(node, "operands")?),
            "Replication" => format!("{{{}{}}}", part("count")?, part("concat")?),
            "Inside" => format!(
                "({} inside {{{}}})",
                part("left")?,
                self.list(node, "rangeList")?
            ),
            "ValueRange" if node.text("rangeKind") == "Simple" => {
                format!("[{}:{}]", part("left")?, part("right")?)
            }
            "Conversion" => self.conversion(node)?,
            "Call" => self.call(node)?,
            kind => return Err(format!("an expression of the kind {kind}")),
        })
    }

    fn list(&self, node: Node, field: &str) -> Written {
        let items: Result<Vec<String>, String> =
            node.list(field).map(|it| self.expression(it)).collect();
        Ok(items?.join(", "))
    }

    fn condition(&self, node: Node) -> Written {
        match node.list("conditions").collect::<Vec<_>>()[..] {
            [only] if only.get("pattern").is_none() => self.expression(only.child("expr")),
            _ => Err("a condition with a pattern or with &&&".into()),
        }
    }

    fn path(&self, key: &str) -> Written {
        let (_, name) = key.split_once(' ').unwrap_or_default();
        let path = self.paths.get(key).map(String::from);
        path.ok_or_else(|| format!("{name}, which is local to a block or a sequence,"))
    }

    /// A name with its selects. They rest on its declared type, so no constant stands in for it.
    fn selection(&self, node: Node) -> Written {
        let part = |field| self.expression(node.child(field));
        let select = match node.kind() {
            "NamedValue" | "HierarchicalValue" => return self.path(node.text("symbol")),
            "Concatenation" => return Ok(format!("{{{}}}", self.list(node, "operands")?)),
            "Call" if node.text("subroutine") == "$past" => return self.call(node),
            "ElementSelect" => format!("[{}]", part("selector")?),
            "RangeSelect" => {
                let colon = match node.text("selectionKind") {
                    "Simple" => ":",
                    "IndexedUp" => "+:",
                    "IndexedDown" => "-:",
                    kind => return Err(format!("a select of the kind {kind}")),
                };
                format!("[{} {colon} {}]", part("left")?, part("right")?)
            }
            "MemberAccess" => {
                let (_, field) = node.text("member").split_once(' ').unwrap_or_default();
                format!(".{}", escaped(field))
            }
            kind => return Err(format!("a select of an expression of the kind {kind}")),
        };
        Ok(self.selection(node.child("value"))? + &select)
    }

    fn conversion(&self, node: Node) -> Written {
        let layout = |node: Node| {
            let layout = self.types.layout(node.text("type"));
            layout.ok_or(
                "a conversion to or from a type that is not a plain vector, enum or packed struct",
            )
        };
        let operand = node.child("operand");
        let to = layout(node)?;
        let from = layout(operand)?;
        // A cast extends the sign there and an operator does not, and the tree has the same node for both.
        if from.is_signed && !to.is_signed && to.width > from.width {
            return Err("a signed value that is used as a wider unsigned one".into());
        }
        let operand = with_sign(from.is_signed, &self.expression(operand)?);
        Ok(with_sign(
            to.is_signed,
            &format!("{}'({operand})", to.width),
        ))
    }

    fn call(&self, node: Node) -> Written {
        let name = node.text("subroutine");
        let arguments: Vec<Node> = node.list("arguments").collect();
        let callee = match (name, &arguments[..]) {
            // All that a concurrent assertion reads is sampled.
            ("$sampled", [only]) => return self.expression(*only),
            ("$isunknown", _) => return Err(IS_UNKNOWN.into()),
            ("$past", [_, _]) => name.into(),
            (_, [_]) if SAMPLERS.contains(&name) || FUNCTIONS.contains(&name) => name.into(),
            _ if SAMPLERS.contains(&name) => {
                return Err(format!("{name} with a gate or a clock of its own"));
            }
            _ if is_of_the_design(name) => self.path(name)?,
            _ => return Err(name.into()),
        };
        Ok(format!("{callee}({})", self.list(node, "arguments")?))
    }
}
