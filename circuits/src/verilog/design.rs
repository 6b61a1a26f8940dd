//! What the user asks to be read.

use crate::error::{Result, fail};
use glassbox_kernel::BigInt;
use std::path::PathBuf;

#[derive(Debug)]
#[non_exhaustive]
pub struct Design {
    /// They share their macros, in this order. One that ends in `.sv` is SystemVerilog.
    pub files: Vec<PathBuf>,
    pub top: String,
    /// Values for parameters of the top module.
    pub parameters: Vec<(String, Parameter)>,
}

#[derive(Debug)]
pub enum Parameter {
    Integer(BigInt),
    Text(Vec<u8>),
}

impl Design {
    pub fn new(files: Vec<PathBuf>, top: String) -> Design {
        Design {
            files,
            top,
            parameters: Vec::new(),
        }
    }

    /// These names are the only text of the user's that reaches a command of Yosys.
    pub(super) fn check_names(&self) -> Result<()> {
        check_identifier(&self.top)?;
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
                fail!(
                    "the module {} has no parameter {name} that can be set\n  parameters: {listed}",
                    self.top
                );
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
    /// As Verilog. An integer is signed and has at least 32 bits, like a decimal number. A string is all escapes.
    pub(super) fn literal(&self) -> String {
        match self {
            Parameter::Integer(integer) => {
                let width = (integer.bits() + 1).max(32);
                let mask = (BigInt::from(1) << width) - 1;
                format!("{width}'sh{:x}", integer & mask)
            }
            Parameter::Text(text) => {
                let escapes: Vec<String> =
                    text.iter().map(|byte| format!("\\{byte:03o}")).collect();
                format!("\"{}\"", escapes.concat())
            }
        }
    }
}
