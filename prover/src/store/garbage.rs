//! Finds the files of a store that chosen certificates do not need.

use super::contents::{Contents, Kind, reach};
use super::{Folder, entries, named_by_address, unusable};
use crate::Error;
use glassbox_certs::{Address, Reader, Unreadable};
use glassbox_kernel::Budget;
use std::io::ErrorKind::NotFound;
use std::path::PathBuf;

/// What there is to know of an object without a certificate that leads to it.
pub enum Condition {
    /// It names these objects.
    Sound(Vec<Address>),
    /// This release cannot decode it, but a later one may.
    Unknown,
    Damaged(Unreadable),
}

pub struct Garbage {
    /// Certificates come first, so that a collection that is cut short leaves none that lacks a part.
    pub objects: Vec<Address>,
    /// Index entries that lead to nothing that is kept, and what killed provers left in `tmp/`.
    pub leftovers: Vec<PathBuf>,
    /// How many objects are kept because they are not understood.
    pub unknown: usize,
}

impl Contents {
    /// It fails at a limit, or where a regular file cannot be read, since that says nothing of the object.
    pub fn condition(&self, address: Address, budget: &Budget) -> Result<Condition, Error> {
        if self
            .objects
            .get(&address)
            .is_some_and(|object| matches!(object.kind, Kind::Unknown))
        {
            return Ok(Condition::Unknown);
        }
        let is_file = || Folder(&self.path).object(address).is_file();
        match self.references(address, budget).map_err(|(_, fault)| fault) {
            Ok(named) => Ok(Condition::Sound(named)),
            Err(Unreadable::Malformed(_)) => Ok(Condition::Unknown),
            Err(fault @ Unreadable::Damaged) => Ok(Condition::Damaged(fault)),
            Err(Unreadable::Io(error)) if error.kind() == NotFound || !is_file() => {
                Ok(Condition::Damaged(Unreadable::Io(error)))
            }
            Err(fault) => Err(unusable((address, fault))),
        }
    }

    /// The objects whose addresses occur anywhere in the bytes of one that cannot be decoded.
    fn mentioned_by(&self, address: Address, budget: &Budget) -> Vec<Address> {
        let bytes = self.store.bytes(address, budget).unwrap_or_default();
        let candidates = bytes
            .windows(32)
            .filter_map(|window| Reader::new(window).get().ok());
        candidates
            .filter(|candidate| self.objects.contains_key(candidate))
            .collect()
    }

    /// Unknown objects are kept too, with all that they may name.
    pub fn garbage(&self, certificates: &[Address], budget: &Budget) -> Result<Garbage, Error> {
        let (mut named, mut unknown) = (glassbox_kernel::Map::default(), Vec::new());
        for &address in self.objects.keys() {
            match self.condition(address, budget)? {
                Condition::Sound(references) => _ = named.insert(address, references),
                Condition::Unknown => {
                    named.insert(address, self.mentioned_by(address, budget));
                    unknown.push(address);
                }
                Condition::Damaged(_) => {}
            }
        }
        let kept = reach([certificates, &unknown].concat(), |address| {
            Ok(named.remove(&address).unwrap_or_default())
        })?;
        let mut objects: Vec<Address> = self
            .objects
            .keys()
            .copied()
            .filter(|at| !kept.contains(at))
            .collect();
        objects.sort_by_key(|address| !matches!(self.objects[address].kind, Kind::Certificate(_)));

        let unlisted = |error| {
            Error::new(format_args!(
                "cannot list the files of {}: {error}",
                self.path.display()
            ))
        };
        let mut leftovers = entries(&self.path.join("tmp")).map_err(unlisted)?;
        for (key, entry) in named_by_address(&self.path.join("index")).map_err(unlisted)? {
            let target = Folder(&self.path).look_up(key);
            if !target
                .is_some_and(|target| kept.contains(&target) && self.objects.contains_key(&target))
            {
                leftovers.push(entry);
            }
        }
        Ok(Garbage {
            objects,
            leftovers,
            unknown: unknown.len(),
        })
    }
}
