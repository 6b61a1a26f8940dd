//! Writes certificates, with all that they rest on, as one file.

use crate::manifest::Manifest;
use glassbox_certs::{Address, Pack, Stored};
use glassbox_kernel::{Budget, Set};
use glassbox_prover::Error;
use glassbox_prover::store::{Contents, Kind, unusable, write_named};
use std::collections::BTreeSet;
use std::path::Path;

/// Whether two of these objects are certificates of one statement. That happens where a theorem was proved again after
/// another had cited it.
fn has_rivals(contents: &Contents, objects: &BTreeSet<Address>) -> bool {
    let mut statements = Set::default();
    for &address in objects {
        if let Some(Kind::Certificate(Some(label))) = contents.kind(address)
            && !statements.insert(label.statement)
        {
            return true;
        }
    }
    false
}

/// Writes the pack, and gives a line that says so. Of the manifest it carries all if `is_wanted`. Otherwise it carries
/// only which certificate stands for which theorem, and that only where `replay` could not tell.
pub fn write_pack(
    contents: &Contents,
    certificates: &[Address],
    manifest: &Manifest,
    is_wanted: bool,
    path: &Path,
    budget: &Budget,
) -> Result<String, Error> {
    let needed = contents.needed_by(certificates, budget)?;
    let mut objects = Vec::new();
    for &address in &needed {
        objects.push(contents.store.bytes(address, budget).map_err(unusable)?);
    }
    if is_wanted {
        objects.push(manifest.encode());
    } else if !manifest.theorems.is_empty() && has_rivals(contents, &needed) {
        let mut choices = Manifest::default();
        choices.theorems.clone_from(&manifest.theorems);
        objects.push(choices.encode());
    }
    let count = crate::words::counted(objects.len(), "object");
    let bytes = Pack(objects).encode();
    write_named(path, &bytes)?;
    let size = bytes.len();
    Ok(format!(
        "wrote {count} ({size} bytes) to {}",
        path.display()
    ))
}
