//! What a sign-off was made from. It is a record for people, and no verdict rests on it.

use crate::json;
use crate::second_checker::SecondChecker;
use crate::words::{checker_version, with_codes};
use glassbox_certs::Address;
use glassbox_circuits::model::Origin;
use glassbox_frontend::Theorem;
use glassbox_kernel::Budget;
use glassbox_prover::store::{Bundle, Contents, Kind, MANIFEST_HEADER, PortLabels, unusable};
use glassbox_prover::{Book, Error};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// docs/sign-off.md explains each field, and a test holds that page to this type.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Manifest {
    pub tools: Vec<String>,
    pub command: String,
    pub recheck: String,
    pub sources: BTreeSet<Source>,
    pub theorems: BTreeSet<Choice>,
    pub circuits: BTreeMap<String, PortLabels>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second_checker: Option<SecondChecker>,
}

/// A file that was read. The user's own sort first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Source {
    pub system: bool,
    pub path: String,
    pub blake3: String,
}

/// The certificate that stands for a theorem.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Choice {
    pub name: String,
    pub certificate: String,
}

impl Manifest {
    /// `command` made the sign-off, and `recheck` checks it again.
    pub fn new(command: String, recheck: String) -> Manifest {
        let glassbox = format!("glassbox {}", env!("CARGO_PKG_VERSION"));
        Manifest {
            tools: vec![glassbox, checker_version()],
            command,
            recheck,
            ..Manifest::default()
        }
    }

    /// Notes the files that have been read for a book.
    pub fn add_sources(&mut self, book: &Book) {
        self.add_tool(book.events().acl2_version());
        for file in book.events().sources() {
            self.add_file(&file.path, file.digest, file.is_system);
        }
    }

    /// Notes the files that have been read for a design, and the program that read them.
    pub fn add_design(&mut self, origin: &Origin) {
        self.add_tool(origin.reader.as_deref());
        for file in &origin.files {
            self.add_file(&file.path, file.hash, false);
        }
    }

    fn add_tool(&mut self, tool: Option<&str>) {
        let new_tool = tool.map(String::from).filter(|it| !self.tools.contains(it));
        self.tools.extend(new_tool);
    }

    fn add_file(&mut self, path: &Path, digest: [u8; 32], system: bool) {
        let here = std::env::current_dir().and_then(|folder| folder.canonicalize());
        let path = path.strip_prefix(here.unwrap_or_default()).unwrap_or(path);
        self.sources.insert(Source {
            system,
            path: path.display().to_string(),
            blake3: digest.map(|byte| format!("{byte:02x}")).concat(),
        });
    }

    /// Notes the circuits that a theorem reaches, and the programs that read them.
    pub fn add_circuits(&mut self, theorem: &Theorem) {
        if theorem.circuits.is_empty() {
            return;
        }
        let mut bundle = Bundle::default();
        bundle.add_statement(&theorem.statement);
        for circuit in &theorem.circuits {
            if let Some(address) = bundle.address_of(circuit.function.clique()) {
                let labels = PortLabels::of(circuit);
                self.circuits.insert(address.to_string(), labels);
                self.add_tool(circuit.reader.as_deref());
            }
        }
    }

    pub fn choose(&mut self, name: &str, certificate: Address) {
        self.theorems.insert(Choice {
            name: name.into(),
            certificate: certificate.to_string(),
        });
    }

    /// The certificates that stand for theorems of this name.
    pub fn chosen<'a>(&'a self, name: &'a str) -> impl Iterator<Item = Address> + 'a {
        let first = Choice {
            name: name.into(),
            certificate: String::new(),
        };
        self.theorems
            .range(first..)
            .take_while(move |choice| choice.name == name)
            .filter_map(|choice| choice.certificate.parse().ok())
    }

    /// Its bytes as an object of a pack.
    pub(crate) fn encode(&self) -> Vec<u8> {
        [MANIFEST_HEADER, json::text(self).as_bytes()].concat()
    }

    /// The manifest of a pack, if it has one.
    pub fn find(contents: &Contents, budget: &Budget) -> Result<Option<Manifest>, Error> {
        let mut objects = contents.objects.iter();
        let Some((&address, _)) = objects.find(|(_, it)| matches!(it.kind, Kind::Manifest)) else {
            return Ok(None);
        };
        let bytes = contents.store.bytes(address, budget).map_err(unusable)?;
        let text = bytes.strip_prefix(MANIFEST_HEADER).unwrap_or_default();
        serde_json::from_slice(text).map_err(|error| {
            let path = contents.path.display();
            Error::new(format_args!("cannot read the manifest of {path}: {error}"))
        })
    }

    /// For people. The lines of the sources are those that `b3sum --check` reads.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = vec![
            format!("made by   {}", self.command),
            format!("with      {}", self.tools.join(", ")),
            format!("check by  {}", self.recheck),
            "sources:".into(),
        ];
        lines.extend(
            self.sources
                .iter()
                .map(|it| format!("{}  {}", it.blake3, it.path)),
        );
        lines.push("certificates:".into());
        lines.extend(
            self.theorems
                .iter()
                .map(|it| format!("{}  {}", it.certificate, it.name)),
        );
        if let Some(second) = &self.second_checker {
            let accepted = second.accepted.len();
            lines.push(format!("second checker, which accepted {accepted}:"));
            lines.push(format!("{}  {}", second.blake3, second.program));
            for (address, cause) in &second.not_accepted {
                lines.push(format!("not accepted  {address}  {cause}"));
            }
        }
        let one_line = |line: &String| with_codes(line, |it| !it.is_control());
        lines.iter().map(one_line).collect()
    }
}
