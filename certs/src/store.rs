//! Reads a store: a folder with `objects/ADDRESS` files, or one pack file. Nothing in it is believed until it hashes to
//! its address. Writing needs no trust, so it is the prover's job.

use crate::logic::Cliques;
use crate::{Address, Malformed, Stored, StoredClique, StoredStatement};
use glassbox_kernel::{Budget, Clique, Halt, Map, Statement};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs, io};

/// Smaller files are many, and asking the system about memory costs more than reading one.
const LARGE_FILE: u64 = 1 << 20;

/// The bytes of some objects, in one file.
pub struct Pack(pub Vec<Vec<u8>>);

crate::codec!(struct Pack { 0 });

impl Stored for Pack {
    const KIND: u8 = b'P';
}

/// Why an object or a pack cannot be used.
#[derive(Debug)]
#[non_exhaustive]
pub enum Unreadable {
    /// It is missing, or the system does not give its bytes.
    Io(io::Error),
    /// Its bytes have another address.
    Damaged,
    /// Its bytes do not decode.
    Malformed(Malformed),
    /// Time or memory ran out.
    Halted(Halt),
}

impl From<Malformed> for Unreadable {
    fn from(fault: Malformed) -> Unreadable {
        match fault {
            Malformed::Halted(halt) => Unreadable::Halted(halt),
            fault => Unreadable::Malformed(fault),
        }
    }
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Unreadable::Io(error) if error.kind() == io::ErrorKind::NotFound => {
                f.write_str("it is missing")
            }
            Unreadable::Io(error) => error.fmt(f),
            Unreadable::Damaged => f.write_str("it is damaged: its bytes have another address"),
            Unreadable::Malformed(fault) => fault.fmt(f),
            Unreadable::Halted(halt) => halt.fmt(f),
        }
    }
}

/// A failure names the object that is at fault, which need not be the one that was asked for.
type Loaded<T> = Result<T, (Address, Unreadable)>;

/// Where the bytes of objects come from.
enum Source {
    /// The folder `objects` of a store.
    Folder(PathBuf),
    Pack(Map<Address, Vec<u8>>),
}

pub struct Store {
    source: Source,
    /// Each clique is linked once, so two statements share a clique just if they call the same address.
    cliques: Cliques,
    /// The address of each of `cliques`, by its place in memory.
    addresses: Map<usize, Address>,
}

/// What is left to do in linking a statement's cliques.
enum Task {
    Read(Address),
    /// Link this clique, whose callees have been linked.
    Link(Address, StoredClique),
}

/// Only a regular file is read: a pipe or a device might never end.
fn read_file(path: &Path, budget: &Budget) -> Result<Vec<u8>, Unreadable> {
    let about = fs::metadata(path).map_err(Unreadable::Io)?;
    if !about.is_file() {
        return Err(Unreadable::Io(io::Error::other("it is not a regular file")));
    }
    if about.len() > LARGE_FILE {
        budget.reserve(about.len()).map_err(Unreadable::Halted)?;
    }
    fs::read(path).map_err(Unreadable::Io)
}

fn read_pack(path: &Path, budget: &Budget) -> Result<Map<Address, Vec<u8>>, Unreadable> {
    let Pack(objects) = Pack::decode(&read_file(path, budget)?, budget)?;
    let addressed = objects
        .into_iter()
        .map(|bytes| (Address::of(&bytes), bytes));
    Ok(addressed.collect())
}

/// The addresses that name files of a folder. Any other file, such as one that is being written, is no object.
fn list_folder(folder: &Path) -> io::Result<Vec<Address>> {
    let mut addresses = Vec::new();
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name();
        if let Ok(address) = name.to_string_lossy().parse() {
            addresses.push(address);
        }
    }
    Ok(addresses)
}

impl Store {
    pub fn open(path: &Path, budget: &Budget) -> Result<Store, Unreadable> {
        let source = if path.is_dir() {
            Source::Folder(path.join("objects"))
        } else {
            Source::Pack(read_pack(path, budget)?)
        };
        Ok(Store {
            source,
            cliques: Map::default(),
            addresses: Map::default(),
        })
    }

    /// The addresses of its objects, in order. None of them has been checked.
    pub fn list(&self) -> Result<Vec<Address>, Unreadable> {
        let mut addresses = match &self.source {
            Source::Folder(folder) => list_folder(folder).map_err(Unreadable::Io)?,
            Source::Pack(objects) => objects.keys().copied().collect(),
        };
        addresses.sort_unstable();
        Ok(addresses)
    }

    /// The bytes that hash to this address.
    pub fn bytes(&self, address: Address, budget: &Budget) -> Loaded<Vec<u8>> {
        self.read(address, budget).map_err(|fault| (address, fault))
    }

    fn read(&self, address: Address, budget: &Budget) -> Result<Vec<u8>, Unreadable> {
        budget.check().map_err(Unreadable::Halted)?;
        let bytes = match &self.source {
            Source::Folder(folder) => read_file(&folder.join(address.to_string()), budget)?,
            Source::Pack(objects) => match objects.get(&address) {
                Some(bytes) => bytes.clone(),
                None => return Err(Unreadable::Io(io::ErrorKind::NotFound.into())),
            },
        };
        if Address::of(&bytes) != address {
            return Err(Unreadable::Damaged);
        }
        Ok(bytes)
    }

    pub fn get<T: Stored>(&self, address: Address, budget: &Budget) -> Loaded<T> {
        let bytes = self.bytes(address, budget)?;
        T::decode(&bytes, budget).map_err(|fault| (address, fault.into()))
    }

    /// A statement, with all the definitions that it reaches.
    pub fn statement(&mut self, address: Address, budget: &Budget) -> Loaded<Statement> {
        let stored: StoredStatement = self.get(address, budget)?;
        self.link_cliques(stored.callees(), budget)?;
        let linked = stored.link(&self.cliques);
        linked.map_err(|fault| (address, fault.into()))
    }

    /// Links these cliques and all that they reach, each after its callees. Calls between cliques cannot go in a circle,
    /// because a clique's address is a hash of its callees' addresses.
    fn link_cliques(&mut self, wanted: Vec<Address>, budget: &Budget) -> Loaded<()> {
        let mut tasks: Vec<Task> = wanted.into_iter().map(Task::Read).collect();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Read(address) if self.cliques.contains_key(&address) => {}
                Task::Read(address) => {
                    let stored: StoredClique = self.get(address, budget)?;
                    let callees = stored.callees();
                    tasks.push(Task::Link(address, stored));
                    tasks.extend(callees.into_iter().map(Task::Read));
                }
                Task::Link(address, stored) => {
                    let linked = stored.link(&self.cliques);
                    let clique = linked.map_err(|fault| (address, fault.into()))?;
                    self.addresses.insert(Arc::as_ptr(&clique).addr(), address);
                    self.cliques.insert(address, clique);
                }
            }
        }
        Ok(())
    }

    /// The address of a clique that came from this `Store`.
    pub fn address_of(&self, clique: &Arc<Clique>) -> Option<Address> {
        self.addresses.get(&Arc::as_ptr(clique).addr()).copied()
    }
}
