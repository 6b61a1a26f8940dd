//! What the user asks to be read.

use super::lexer::{self, Kind};
use crate::error::{Error, Result, fail};
use glassbox_kernel::BigInt;
use std::path::PathBuf;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Design {
    /// They share their macros, in this order. One that ends in `.sv` is SystemVerilog, and one in `.f` lists others.
    pub files: Vec<PathBuf>,
    /// If it is empty, the top is the one module that nothing instantiates.
    pub top: String,
    /// Values for parameters of the top module.
    pub parameters: Vec<(String, Parameter)>,
    /// Where `` `include `` looks, after the folder of its own file.
    pub include_folders: Vec<PathBuf>,
    /// Each is `NAME`, which gives the value 1, or `NAME=VALUE`. Of two for one name, the later counts.
    pub defines: Vec<String>,
}

#[derive(Clone, Debug)]
pub enum Parameter {
    Integer(BigInt),
    Text(Vec<u8>),
    /// A number with a base, such as `8'hff`.
    Based(String),
}

impl Design {
    pub fn new(files: Vec<PathBuf>, top: String) -> Design {
        Design {
            files,
            top,
            parameters: Vec::new(),
            include_folders: Vec::new(),
            defines: Vec::new(),
        }
    }

    /// The defines, as the text of a file.
    pub(super) fn prelude(&self) -> Result<String> {
        let mut lines = std::collections::BTreeMap::new();
        for define in &self.defines {
            let (name, value) = define.split_once('=').unwrap_or((define, "1"));
            check_identifier(name)?;
            let tokens = lexer::tokens(value.as_bytes());
            let is_open = tokens.iter().any(|token| token.kind == Kind::Unclosed);
            if is_open || value.contains(char::is_control) || value.trim_end().ends_with('\\') {
                fail!("the value of the macro {name} must be one whole line");
            }
            lines.insert(name, format!("`define {name} {value}\n"));
        }
        Ok(lines.into_values().collect())
    }

    /// These names are the only text of the user's that reaches a command of Yosys.
    pub(super) fn check_names(&self) -> Result<()> {
        if !self.top.is_empty() {
            check_identifier(&self.top)?;
        }
        for (number, (name, _)) in self.parameters.iter().enumerate() {
            check_identifier(name)?;
            if self.parameters[..number]
                .iter()
                .any(|(earlier, _)| earlier == name)
            {
                fail!("the parameter {name} is given twice");
            }
        }
        Ok(())
    }

    /// `settable` are the parameters of the top module that are not local.
    pub(super) fn check_parameters(&self, settable: &[&str]) -> Result<()> {
        for (name, _) in &self.parameters {
            if !settable.contains(&name.as_str()) {
                let listed = if settable.is_empty() {
                    "none".into()
                } else {
                    settable.join(", ")
                };
                let mut fault = Error::new(format!(
                    "the module {} has no parameter {name} that can be set\n  parameters: {listed}",
                    self.top
                ));
                fault.unknown_parameter = Some(name.clone());
                return Err(fault);
            }
        }
        Ok(())
    }
}

fn check_identifier(name: &str) -> Result<()> {
    let can_begin = |first: char| first.is_ascii_alphabetic() || first == '_';
    let can_follow = |next: char| next.is_ascii_alphanumeric() || matches!(next, '_' | '$');
    if !name.starts_with(can_begin) || !name.chars().all(can_follow) {
        fail!("{name:?} is not a simple Verilog identifier");
    }
    Ok(())
}

impl Parameter {
    /// A decimal integer, a number with a base, or a string in double quotes.
    pub fn parse(text: &str) -> Option<Parameter> {
        if let Ok(integer) = text.parse() {
            return Some(Parameter::Integer(integer));
        }
        if let Some(quoted) = text.strip_prefix('"') {
            return Some(Parameter::Text(quoted.strip_suffix('"')?.into()));
        }
        let (width, digits) = text.split_once('\'')?;
        let is_digit = |it: char| it.is_ascii_alphanumeric() || it == '_';
        let is_number = width.chars().all(|it| it.is_ascii_digit()) && digits.chars().all(is_digit);
        (is_number && !digits.is_empty()).then(|| Parameter::Based(text.into()))
    }

    /// As Verilog. An integer is signed and has at least 32 bits, like a decimal number. A string is all escapes.
    pub(super) fn literal(&self) -> String {
        match self {
            Parameter::Integer(integer) => {
                let width = (integer.bits() + 1).max(32);
                let mask = (BigInt::from(1) << width) - 1;
                format!("{width}'sh{:x}", integer & mask)
            }
            Parameter::Based(number) => number.clone(),
            Parameter::Text(text) => {
                let escapes: Vec<String> =
                    text.iter().map(|byte| format!("\\{byte:03o}")).collect();
                format!("\"{}\"", escapes.concat())
            }
        }
    }
}
