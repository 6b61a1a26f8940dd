//! What a store holds, found from its objects alone.

use super::named_by_address;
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

/// How a certificate begins. Nothing has been checked, not even the hash, so this only tells where to look.
pub struct Label {
    pub name: String,
    pub statement: Address,
}

/// What an object's first bytes say that it is.
pub enum Kind {
    Certificate(Option<Label>),
    Statement,
    Definitions,
    Evidence,
    /// Of a format version or a kind that this release does not know.
    Unknown,
    /// They are no object's, or cannot be read.
    Illegible,
}

pub struct Object {
    pub kind: Kind,
    pub size: u64,
}

pub struct Contents {
    pub path: PathBuf,
    pub store: Store,
    pub objects: BTreeMap<Address, Object>,
}

fn kind(opening: &[u8]) -> Kind {
    let label = |content| {
        let (name, statement): (Vec<u8>, _) = Reader::new(content).get().ok()?;
        Some(Label {
            name: String::from_utf8_lossy(&name).into(),
            statement,
        })
    };
    match opening.strip_prefix(b"glassbox") {
        Some([FORMAT_VERSION, Certificate::KIND, content @ ..]) => {
            Kind::Certificate(label(content))
        }
        Some([FORMAT_VERSION, StoredStatement::KIND, ..]) => Kind::Statement,
        Some([FORMAT_VERSION, StoredClique::KIND, ..]) => Kind::Definitions,
        Some([FORMAT_VERSION, Evidence::KIND, ..]) => Kind::Evidence,
        Some([_, _, ..]) => Kind::Unknown,
        _ => Kind::Illegible,
    }
}

fn peek(path: &Path) -> io::Result<Object> {
    // Opening a pipe would wait for ever.
    let about = fs::metadata(path)
        .ok()
        .filter(fs::Metadata::is_file)
        .ok_or(io::ErrorKind::InvalidData)?;
    let mut opening = Vec::new();
    fs::File::open(path)?
        .take(OPENING_BYTES)
        .read_to_end(&mut opening)?;
    Ok(Object {
        kind: kind(&opening),
        size: about.len(),
    })
}

fn cannot_read(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(format_args!(
        "cannot read the store {}: {cause}",
        path.display()
    ))
}

/// Opens a store's folder, or a pack file.
pub fn open(path: &Path, budget: &Budget) -> Result<Store, Error> {
    Store::open(path, budget).map_err(|fault| cannot_read(path, fault))
}

pub fn unusable((address, fault): (Address, Unreadable)) -> Error {
    Error::new(glassbox_checker::Refusal::from((address, fault)))
}

impl Contents {
    pub fn read(path: &Path, budget: &Budget) -> Result<Contents, Error> {
        let (store, mut objects) = (open(path, budget)?, BTreeMap::new());
        if path.is_dir() {
            for (address, file) in
                named_by_address(&path.join("objects")).map_err(|error| cannot_read(path, error))?
            {
                let mut object = peek(&file).unwrap_or(Object {
                    kind: Kind::Illegible,
                    size: 0,
                });
                if let Kind::Certificate(None) = object.kind
                    && let Ok(whole) = store.bytes(address, budget)
                {
                    object.kind = kind(&whole);
                }
                objects.insert(address, object);
            }
        } else {
            let bytes = fs::read(path).map_err(|error| cannot_read(path, error))?;
            let pack = Pack::decode(&bytes, budget).map_err(|fault| cannot_read(path, fault))?;
            let entry = |bytes: Vec<u8>| {
                (
                    Address::of(&bytes),
                    Object {
                        kind: kind(&bytes),
                        size: bytes.len() as u64,
                    },
                )
            };
            objects.extend(pack.0.into_iter().map(entry));
        }
        Ok(Contents {
            path: path.into(),
            store,
            objects,
        })
    }

    pub fn certificates(&self) -> impl Iterator<Item = (Address, &Label)> {
        self.objects
            .iter()
            .filter_map(|(address, object)| match &object.kind {
                Kind::Certificate(label) => Some((*address, label.as_ref()?)),
                _ => None,
            })
    }

    /// The certificate whose address starts with these digits, if there is one. A whole address stands for itself.
    pub fn resolve(&self, prefix: &str) -> Result<Option<Address>, Error> {
        if !is_prefix(prefix) {
            return Err(Error::new(format_args!(
                "{prefix:?} is not an address, or the start of one"
            )));
        } else if let Ok(address) = prefix.parse() {
            return Ok(Some(address));
        }
        let digits = prefix.to_ascii_lowercase();
        let found: Vec<_> = self
            .certificates()
            .filter(|(at, _)| at.to_string().starts_with(&digits))
            .collect();
        if found.len() > 1 {
            let lines = found
                .iter()
                .take(10)
                .map(|(address, label)| format!("\n  {address}  {}", label.name));
            let (count, lines) = (found.len(), lines.collect::<String>());
            return Err(Error::new(format_args!(
                "the addresses of {count} certificates start with {prefix}:{lines}"
            )));
        }
        Ok(found.first().map(|(address, _)| *address))
    }

    /// The objects that this one names.
    pub fn references(
        &self,
        address: Address,
        budget: &Budget,
    ) -> Result<Vec<Address>, (Address, Unreadable)> {
        Ok(
            match self.objects.get(&address).map(|object| &object.kind) {
                Some(Kind::Statement) => {
                    let statement: StoredStatement = self.store.get(address, budget)?;
                    called(statement.hypothesis.iter().chain(&statement.conclusion))
                }
                Some(Kind::Definitions) => {
                    let clique: StoredClique = self.store.get(address, budget)?;
                    called(clique.0.iter().flat_map(|definition| &definition.body))
                }
                Some(Kind::Evidence) => self
                    .store
                    .get::<Evidence>(address, budget)
                    .map(|_| Vec::new())?,
                _ => {
                    let certificate: Certificate = self.store.get(address, budget)?;
                    let lemmas = certificate
                        .lemmas
                        .iter()
                        .map(|(Lemma::Certified(at) | Lemma::Assumed(_, at))| *at);
                    lemmas
                        .chain([certificate.statement, certificate.evidence])
                        .collect()
                }
            },
        )
    }

    /// These certificates, and all that the checker reads for them, as the bytes of a pack file.
    pub fn pack(
        &self,
        certificates: &[Address],
        budget: &Budget,
    ) -> Result<(usize, Vec<u8>), Error> {
        let needed = reach(certificates.to_vec(), |address| {
            self.references(address, budget).map_err(unusable)
        })?;
        let objects = needed
            .iter()
            .map(|&address| self.store.bytes(address, budget).map_err(unusable));
        Ok((
            needed.len(),
            Pack(objects.collect::<Result<_, _>>()?).encode(),
        ))
    }
}

pub fn is_prefix(text: &str) -> bool {
    (1..=64).contains(&text.len()) && text.bytes().all(|digit| digit.is_ascii_hexdigit())
}

/// These addresses, and all that `next` leads to from them.
pub(super) fn reach(
    mut pending: Vec<Address>,
    mut next: impl FnMut(Address) -> Result<Vec<Address>, Error>,
) -> Result<BTreeSet<Address>, Error> {
    let mut reached = BTreeSet::new();
    while let Some(address) = pending.pop() {
        if reached.insert(address) {
            pending.extend(next(address)?);
        }
    }
    Ok(reached)
}
