//! The commands that come before a book: from its `.cert` or `.port` file, or from the file that it is certified by.

use super::forms::Text;
use super::recorded::Recorded;
use crate::diagnostic::{Result, fail};
use crate::events::certificate::{Certificate, objects};
use crate::events::loader::{File, Loader};
use crate::reader::PackageId;
use crate::source::Span;
use crate::syntax::head_name;
use glassbox_kernel::Value;
use std::path::{Path, PathBuf};

/// The file of commands that ACL2's build system loads before it certifies a book.
fn script_of(book: &Path) -> Option<PathBuf> {
    let candidates = [
        book.with_extension("acl2"),
        book.with_file_name("cert.acl2"),
    ];
    candidates
        .into_iter()
        .find(|path| path.is_file() && path != book)
}

impl Loader<'_> {
    /// Reads a book on disk, after its portcullis, and gives the package in which it ends.
    pub(super) fn book(&mut self, bytes: &[u8]) -> Result<PackageId> {
        let text = self.add_text(bytes)?;
        let is_to_certify = self.file.is_named && !self.file.is_system;
        let certificate = if is_to_certify {
            self.as_certify_book(&text)?
        } else {
            self.as_include_book(&text)?
        };
        if !self.file.is_system {
            let name = self
                .file
                .path
                .file_stem()
                .unwrap_or_default()
                .as_encoded_bytes();
            let hashes = self
                .world
                .includes
                .hashes
                .entry(Value::string(name))
                .or_default();
            hashes.push(
                certificate
                    .as_ref()
                    .map(|certificate| certificate.hash.clone()),
            );
        }
        self.defaults.program = false;
        let recorded =
            certificate.map(|certificate| Recorded::new(certificate, text.0.clone(), self.view()));
        self.forms(&text, PackageId::ACL2, recorded)
    }

    /// ACL2 takes the certificate's commands, or else those of the `.port` file. Failing both, the script is tried.
    fn as_include_book(&mut self, text: &Text) -> Result<Option<Certificate>> {
        let certificate = self.raise_certificate(text);
        if certificate.is_none()
            && !self.raise_port()?
            && let Some(script) = script_of(&self.file.path)
        {
            self.run_script(script)?;
        }
        Ok(certificate)
    }

    /// The script comes first, since the book is to be certified anew.
    fn as_certify_book(&mut self, text: &Text) -> Result<Option<Certificate>> {
        let Some(script) = script_of(&self.file.path) else {
            return self.as_include_book(text);
        };
        let start = self.world.timeline.snapshot();
        if let Err(fault) = self.run_script(script) {
            self.world.timeline.restore(start);
            return self.raise_certificate(text).ok_or(fault).map(Some);
        }
        // The certificate's expansions still hold only if the script has not changed since, and agrees with it.
        if !self
            .world
            .files
            .all_are_older_than(&self.file.path.with_extension("cert"), &self.file.path)
        {
            return Ok(None);
        }
        let scripted = self.world.timeline.snapshot();
        let defaults = self.defaults.clone();
        let conflicts = self.world.conflicts;
        let certificate = self.raise_certificate(text);
        self.world.timeline.restore(scripted);
        self.defaults = defaults;
        Ok(certificate.filter(|_| self.world.conflicts == conflicts))
    }

    fn portcullis_file(&self, path: PathBuf) -> File {
        File {
            is_portcullis: true,
            ..File::included(path, self.file.book, self.file.is_system)
        }
    }

    fn run_script(&mut self, path: PathBuf) -> Result<()> {
        let file = self.portcullis_file(path);
        let bytes = self.world.files.read(&file.path)?;
        let mut inner = self.inside(&file, Span::NOWHERE);
        let text = inner.add_text(&bytes)?;
        inner.forms(&text, PackageId::ACL2, None)?;
        let Loader {
            defaults, hidden, ..
        } = inner;
        self.defaults = defaults;
        self.hidden = hidden;
        Ok(())
    }

    /// Runs the commands of a `.cert` or `.port` file. `pick` finds them among its objects.
    fn raise(
        &mut self,
        bytes: &[u8],
        mut commands: Vec<Value>,
        pick: fn(&[Value]) -> Option<Vec<Value>>,
    ) {
        let file = self.portcullis_file(self.file.path.clone());
        let mut inner = self.inside(&file, Span::NOWHERE);
        for index in 0..commands.len() {
            // In plain text, a command may name a package that an earlier one defined.
            if inner.world.require_readable(&commands[index]).is_err() {
                let view = inner.view();
                let again = objects(inner.world, view, bytes).and_then(|objects| pick(&objects));
                commands = again
                    .filter(|again| again.len() == commands.len())
                    .unwrap_or(commands);
            }
            // A command may name a book by where that was at the time.
            if let Err(fault) = inner.event(&commands[index], Span::NOWHERE) {
                inner.obstacle(&commands[index], Span::NOWHERE, fault);
            }
        }
        let Loader {
            defaults, hidden, ..
        } = inner;
        self.defaults = defaults;
        self.hidden = hidden;
    }

    fn parse_certificate(&mut self, bytes: &[u8]) -> Option<Certificate> {
        let view = self.view();
        Certificate::parse(&objects(self.world, view, bytes)?)
    }

    /// Runs the commands of the book's certificate and returns it, if ACL2 would count it.
    fn raise_certificate(&mut self, text: &Text) -> Option<Certificate> {
        let path = self.file.path.with_extension("cert");
        let bytes = crate::files::read(&path).ok()?;
        let mut certificate = self.parse_certificate(&bytes)?;
        if !certificate.has_checksum() && !certificate.has_date_of(&self.file.path) {
            return None;
        }
        let start = self.world.timeline.snapshot();
        let defaults = self.defaults.clone();
        let packages = certificate
            .has_checksum()
            .then(|| self.world.packages.clone());
        self.raise(&bytes, certificate.commands.clone(), |objects| {
            Some(Certificate::parse(objects)?.commands)
        });
        let is_plain_text = !bytes.trim_ascii_start().starts_with(b"#");
        if is_plain_text {
            certificate = self.parse_certificate(&bytes)?;
        }
        // A checksum is of the book's forms, which can be read only now.
        let view = self.view();
        if let Some(packages) = packages
            && certificate.numberings(self.world, view, &text.0).is_empty()
        {
            self.world.timeline.restore(start);
            self.defaults = defaults;
            self.world.packages = packages;
            return None;
        }
        if !self.file.is_system {
            self.world.files.note(&path, &bytes);
        }
        Some(certificate)
    }

    /// Runs the commands of the book's `.port` file, and says whether there is one.
    fn raise_port(&mut self) -> Result<bool> {
        let path = self.file.path.with_extension("port");
        if !path.is_file() {
            return Ok(false);
        }
        let pick = |objects: &[Value]| match objects {
            [package, commands @ ..] if head_name(package) == "IN-PACKAGE" => {
                Some(commands.to_vec())
            }
            _ => None,
        };
        let bytes = self.world.files.read(&path)?;
        let view = self.view();
        let Some(commands) = objects(self.world, view, &bytes).and_then(|objects| pick(&objects))
        else {
            fail!(
                "{} is damaged: remove it, or certify the book again",
                path.display()
            )
        };
        self.raise(&bytes, commands, pick);
        Ok(true)
    }
}
