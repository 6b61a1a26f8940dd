//! A second opinion. If `GLASSBOX_VERIFIED` names the verified checker, it gets each certificate that a test forges.

use glassbox_certs::Address;
use glassbox_checker::{Refusal, Verified};
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

/// The verified checker gives the same verdict, unless either checker reaches a limit.
pub fn assert_agrees(pack: &Path, certificate: Address, first: &Result<Arc<Verified>, Refusal>) {
    let Some(program) = std::env::var_os("GLASSBOX_VERIFIED") else {
        return;
    };
    let expected = match first {
        Ok(verified) if verified.assumptions().is_empty() => "proved",
        Ok(_) => "conditional",
        Err(refusal) if refusal.is_limit() => return,
        Err(_) => "refused",
    };
    let mut command = Command::new(program);
    command.args(["--timeout", "10", "--store"]).arg(pack);
    let output = command.arg(certificate.to_string()).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    if text.starts_with("exhausted") {
        return eprintln!("the verified checker reached a limit: {text}");
    }
    assert!(
        text.starts_with(expected),
        "expected {expected}, and the verified checker says: {text}"
    );
}
