//! Reads a store: a folder with `objects/ADDRESS` files, or one pack file. Nothing in it is believed until it hashes to
//! its address. Writing needs no trust, so it is the prover's job.

use crate::logic::Cliques;
use crate::{Address, Malformed, Stored, StoredClique, StoredStatement, called};
use glassbox_kernel::{Budget, Clique, Halt, Map, Statement};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs, io};

/// The bytes of some objects, in one file.
pub struct Pack(pub Vec<Vec<u8>>);

crate::codec!(struct Pack { 0 });

impl Stored for Pack {
    const KIND: u8 = b'P';
}

#[derive(Debug)]
#[non_exhaustive]
pub enum Unreadable {
    Io(io::Error),
    /// Its bytes have another address.
    Damaged,
    Malformed(Malformed),
    Halted(Halt),
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Unreadable::Io(error) if error.kind() == io::ErrorKind::NotFound => {
                f.write_str("it is missing")
            }
            Unreadable::Io(error) => error.fmt(f),
            Unreadable::Damaged => f.write_str("it is damaged: its bytes have another address"),
            Unreadable::Malformed(fault) => f.write_str(&fault.0),
            Unreadable::Halted(halt) => halt.fmt(f),
        }
    }
}

type Loaded<T> = Result<T, (Address, Unreadable)>;

pub struct Store {
    folder: PathBuf,
    pack: Option<Map<Address, Vec<u8>>>,
    cliques: Cliques,
    addresses: Map<usize, Address>,
}

fn read_file(path: &Path, budget: &Budget) -> Result<Vec<u8>, Unreadable> {
    let about = fs::metadata(path).map_err(Unreadable::Io)?;
    if !about.is_file() {
        return Err(Unreadable::Io(io::Error::other("it is not a regular file")));
    }
    // Small files are many, and asking the system about memory costs more than reading one.
    if about.len() > 1 << 20 {
        budget.reserve(about.len()).map_err(Unreadable::Halted)?;
    }
    fs::read(path).map_err(Unreadable::Io)
}

impl Store {
    pub fn open(path: &Path, budget: &Budget) -> Result<Store, Unreadable> {
        let mut store = Store {
            folder: path.join("objects"),
            pack: None,
            cliques: Map::default(),
            addresses: Map::default(),
        };
        if !path.is_dir() {
            let pack =
                Pack::decode(&read_file(path, budget)?, budget).map_err(Unreadable::Malformed)?;
            store.pack = Some(
                pack.0
                    .into_iter()
                    .map(|bytes| (Address::of(&bytes), bytes))
                    .collect(),
            );
        }
        Ok(store)
    }

    pub fn bytes(&self, address: Address, budget: &Budget) -> Loaded<Vec<u8>> {
        let bytes = match &self.pack {
            Some(pack) => pack
                .get(&address)
                .cloned()
                .ok_or(Unreadable::Io(io::ErrorKind::NotFound.into())),
            None => read_file(&self.folder.join(address.to_string()), budget),
        };
        let intact = |bytes: Vec<u8>| {
            if Address::of(&bytes) == address {
                Ok(bytes)
            } else {
                Err(Unreadable::Damaged)
            }
        };
        budget
            .check()
            .map_err(Unreadable::Halted)
            .and(bytes)
            .and_then(intact)
            .map_err(|fault| (address, fault))
    }

    pub fn get<T: Stored>(&self, address: Address, budget: &Budget) -> Loaded<T> {
        let cause = |fault| {
            budget
                .check()
                .err()
                .map_or(Unreadable::Malformed(fault), Unreadable::Halted)
        };
        T::decode(&self.bytes(address, budget)?, budget).map_err(|fault| (address, cause(fault)))
    }

    /// A statement with all that it reaches. Two statements from one `Store` share a clique just if its address is the same.
    pub fn statement(&mut self, address: Address, budget: &Budget) -> Loaded<Statement> {
        let statement: StoredStatement = self.get(address, budget)?;
        let unread = |address| (address, None::<StoredClique>);
        let mut pending: Vec<_> = called(statement.hypothesis.iter().chain(&statement.conclusion))
            .into_iter()
            .map(unread)
            .collect();
        while let Some((address, read)) = pending.pop() {
            if let Some(stored) = read {
                let clique = stored
                    .link(&self.cliques)
                    .map_err(|fault| (address, Unreadable::Malformed(fault)))?;
                self.addresses.insert(Arc::as_ptr(&clique).addr(), address);
                self.cliques.insert(address, clique);
            } else if !self.cliques.contains_key(&address) {
                let stored: StoredClique = self.get(address, budget)?;
                let callees = called(stored.0.iter().flat_map(|definition| &definition.body));
                pending.push((address, Some(stored)));
                pending.extend(callees.into_iter().map(unread));
            }
        }
        statement
            .link(&self.cliques)
            .map_err(|fault| (address, Unreadable::Malformed(fault)))
    }

    /// The address of a clique that came from this `Store`.
    pub fn address_of(&self, clique: &Arc<Clique>) -> Option<Address> {
        self.addresses.get(&Arc::as_ptr(clique).addr()).copied()
    }
}
