//! What a store holds, found from its objects alone.

use super::files::named_by_address;
use crate::Error;
use glassbox_certs::{
    Address, Certificate, Evidence, FORMAT_VERSION, Lemma, Pack, Reader, Store, Stored,
};
use glassbox_certs::{StoredClique, StoredStatement, Unreadable, called};
use glassbox_kernel::Budget;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Enough of an object for its kind, and for the label of nearly any certificate.
const OPENING_BYTES: u64 = 512;
/// How many certificates a message names, of those that a prefix fits.
const MOST_NAMED: usize = 10;

/// How the manifest of a pack begins. JSON follows.
pub const MANIFEST_HEADER: &[u8] = b"glassbox\x01M";

/// How a certificate begins. Nothing has been checked, not even the hash, so this only tells where to look.
pub struct Label {
    pub name: String,
    pub statement: Address,
}

impl Label {
    fn read(content: &[u8]) -> Option<Label> {
        let (name, statement): (Vec<u8>, _) = Reader::new(content).get().ok()?;
        Some(Label {
            name: String::from_utf8_lossy(&name).into(),
            statement,
        })
    }
}

/// What an object's first bytes say that it is.
pub enum Kind {
    Certificate(Option<Label>),
    Statement,
    Definitions,
    Evidence,
    Manifest,
    /// Of a format version or a kind that this release does not know.
    Unknown,
    /// They are no object's, or cannot be read.
    Illegible,
}

impl Kind {
    fn of(opening: &[u8]) -> Kind {
        if opening.starts_with(MANIFEST_HEADER) {
            return Kind::Manifest;
        }
        match opening.strip_prefix(b"glassbox") {
            Some([1..=FORMAT_VERSION, Certificate::KIND, content @ ..]) => {
                Kind::Certificate(Label::read(content))
            }
            Some([1..=FORMAT_VERSION, StoredStatement::KIND, ..]) => Kind::Statement,
            Some([1..=FORMAT_VERSION, StoredClique::KIND, ..]) => Kind::Definitions,
            Some([1..=FORMAT_VERSION, Evidence::KIND, ..]) => Kind::Evidence,
            Some([_, _, ..]) => Kind::Unknown,
            _ => Kind::Illegible,
        }
    }
}

pub struct Object {
    pub kind: Kind,
    pub size: u64,
}

impl Object {
    const ILLEGIBLE: Object = Object {
        kind: Kind::Illegible,
        size: 0,
    };

    fn peek(path: &Path) -> io::Result<Object> {
        let about = fs::metadata(path)?;
        // Opening a pipe would wait for ever.
        if !about.is_file() {
            return Ok(Object::ILLEGIBLE);
        }
        let mut opening = Vec::new();
        fs::File::open(path)?
            .take(OPENING_BYTES)
            .read_to_end(&mut opening)?;
        Ok(Object {
            kind: Kind::of(&opening),
            size: about.len(),
        })
    }
}

type Objects = BTreeMap<Address, Object>;

pub struct Contents {
    pub path: PathBuf,
    pub store: Store,
    pub objects: Objects,
}

fn cannot_read(path: &Path, cause: impl std::fmt::Display) -> Error {
    let path = path.display();
    Error::new(format_args!("cannot read the store {path}: {cause}"))
}

/// Opens a store's folder, or a pack file.
pub fn open(path: &Path, budget: &Budget) -> Result<Store, Error> {
    Store::open(path, budget).map_err(|fault| cannot_read(path, fault))
}

pub fn unusable((address, fault): (Address, Unreadable)) -> Error {
    Error::new(glassbox_checker::Refusal::from((address, fault)))
}

fn objects_of_folder(path: &Path, store: &Store, budget: &Budget) -> Result<Objects, Error> {
    let files = named_by_address(&path.join("objects"));
    let mut objects = Objects::new();
    for (address, file) in files.map_err(|error| cannot_read(path, error))? {
        let mut object = Object::peek(&file).unwrap_or(Object::ILLEGIBLE);
        // Its name may be longer than the opening.
        if let Kind::Certificate(None) = object.kind
            && let Ok(whole) = store.bytes(address, budget)
        {
            object.kind = Kind::of(&whole);
        }
        objects.insert(address, object);
    }
    Ok(objects)
}

fn objects_of_pack(path: &Path, budget: &Budget) -> Result<Objects, Error> {
    let bytes = fs::read(path).map_err(|error| cannot_read(path, error))?;
    let pack = Pack::decode(&bytes, budget).map_err(|fault| cannot_read(path, fault))?;
    let mut objects = Objects::new();
    for bytes in pack.0 {
        let object = Object {
            kind: Kind::of(&bytes),
            size: bytes.len() as u64,
        };
        objects.insert(Address::of(&bytes), object);
    }
    Ok(objects)
}

impl Contents {
    pub fn read(path: &Path, budget: &Budget) -> Result<Contents, Error> {
        let store = open(path, budget)?;
        let objects = if path.is_dir() {
            objects_of_folder(path, &store, budget)?
        } else {
            objects_of_pack(path, budget)?
        };
        Ok(Contents {
            path: path.into(),
            store,
            objects,
        })
    }

    pub fn kind(&self, address: Address) -> Option<&Kind> {
        Some(&self.objects.get(&address)?.kind)
    }

    pub fn certificates(&self) -> impl Iterator<Item = (Address, &Label)> {
        let objects = self.objects.iter();
        objects.filter_map(|(address, object)| match &object.kind {
            Kind::Certificate(Some(label)) => Some((*address, label)),
            _ => None,
        })
    }

    /// The certificate whose address starts with these digits, if there is one. A whole address stands for itself.
    pub fn resolve(&self, prefix: &str) -> Result<Option<Address>, Error> {
        if !is_prefix(prefix) {
            return Err(Error::new(format_args!(
                "{prefix:?} is not an address, or the start of one"
            )));
        }
        if let Ok(address) = prefix.parse() {
            return Ok(Some(address));
        }
        let digits = prefix.to_ascii_lowercase();
        let found: Vec<_> = self
            .certificates()
            .filter(|(address, _)| address.to_string().starts_with(&digits))
            .collect();
        if found.len() <= 1 {
            return Ok(found.first().map(|(address, _)| *address));
        }
        let count = found.len();
        let mut message = format!("the addresses of {count} certificates start with {prefix}:");
        for (address, label) in found.iter().take(MOST_NAMED) {
            message += &format!("\n  {address}  {}", label.name);
        }
        Err(Error::new(message))
    }

    /// The objects that this one names.
    pub fn references(
        &self,
        address: Address,
        budget: &Budget,
    ) -> Result<Vec<Address>, (Address, Unreadable)> {
        match self.kind(address) {
            Some(Kind::Statement) => {
                let statement: StoredStatement = self.store.get(address, budget)?;
                let nodes = statement.hypothesis.iter().chain(&statement.conclusion);
                Ok(called(nodes))
            }
            Some(Kind::Definitions) => {
                let clique: StoredClique = self.store.get(address, budget)?;
                let nodes = clique.0.iter().flat_map(|definition| &definition.body);
                Ok(called(nodes))
            }
            Some(Kind::Evidence) => {
                self.store.get::<Evidence>(address, budget)?;
                Ok(Vec::new())
            }
            Some(Kind::Manifest) => {
                self.store.bytes(address, budget)?;
                Ok(Vec::new())
            }
            _ => {
                let certificate: Certificate = self.store.get(address, budget)?;
                let mut named = vec![certificate.statement, certificate.evidence];
                for lemma in &certificate.lemmas {
                    let (Lemma::Certified(address) | Lemma::Assumed(_, address)) = lemma;
                    named.push(*address);
                }
                Ok(named)
            }
        }
    }

    /// These certificates, and all that the checker reads for them.
    pub fn needed_by(
        &self,
        certificates: &[Address],
        budget: &Budget,
    ) -> Result<BTreeSet<Address>, Error> {
        let references = |address| self.references(address, budget).map_err(unusable);
        reach(certificates.to_vec(), references)
    }
}

pub fn is_prefix(text: &str) -> bool {
    (1..=64).contains(&text.len()) && text.bytes().all(|digit| digit.is_ascii_hexdigit())
}

/// These addresses, and all that `next` leads to from them.
pub(super) fn reach(
    mut pending: Vec<Address>,
    next: impl Fn(Address) -> Result<Vec<Address>, Error>,
) -> Result<BTreeSet<Address>, Error> {
    let mut reached = BTreeSet::new();
    while let Some(address) = pending.pop() {
        if reached.insert(address) {
            pending.extend(next(address)?);
        }
    }
    Ok(reached)
}
