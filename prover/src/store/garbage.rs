//! Finds the files of a store that chosen certificates do not need.

use super::contents::{Contents, Kind, reach, unusable};
use super::files::{entries, named_by_address};
use super::folder::Folder;
use crate::Error;
use glassbox_certs::{Address, Reader, Unreadable};
use glassbox_kernel::{Budget, Map};
use std::collections::BTreeSet;
use std::io::{self, ErrorKind};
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
    /// Hints about nothing that is kept, the readers' cache, and what killed provers left in `tmp/`.
    pub leftovers: Vec<PathBuf>,
    /// How many objects are kept because they are not understood.
    pub unknown: usize,
}

impl Contents {
    /// It fails at a limit, or where a regular file cannot be read, since that says nothing of the object.
    pub fn condition(&self, address: Address, budget: &Budget) -> Result<Condition, Error> {
        if let Some(Kind::Unknown) = self.kind(address) {
            return Ok(Condition::Unknown);
        }
        let fault = match self.references(address, budget) {
            Ok(named) => return Ok(Condition::Sound(named)),
            Err((_, fault)) => fault,
        };
        let is_file = Folder(&self.path).object(address).is_file();
        match &fault {
            Unreadable::Malformed(_) => Ok(Condition::Unknown),
            Unreadable::Damaged => Ok(Condition::Damaged(fault)),
            Unreadable::Io(error) if error.kind() == ErrorKind::NotFound || !is_file => {
                Ok(Condition::Damaged(fault))
            }
            _ => Err(unusable((address, fault))),
        }
    }

    /// The objects whose addresses occur anywhere in the bytes of one that cannot be decoded.
    fn mentioned_by(&self, address: Address, budget: &Budget) -> Vec<Address> {
        let bytes = self.store.bytes(address, budget).unwrap_or_default();
        bytes
            .windows(32)
            .filter_map(|window| Reader::new(window).get().ok())
            .filter(|candidate| self.objects.contains_key(candidate))
            .collect()
    }

    /// Unknown objects are kept too, with all that they may name.
    pub fn garbage(&self, certificates: &[Address], budget: &Budget) -> Result<Garbage, Error> {
        let mut named = Map::default();
        let mut unknown = Vec::new();
        for &address in self.objects.keys() {
            let references = match self.condition(address, budget)? {
                Condition::Sound(references) => references,
                Condition::Damaged(_) => Vec::new(),
                Condition::Unknown => {
                    unknown.push(address);
                    self.mentioned_by(address, budget)
                }
            };
            named.insert(address, references);
        }
        let references = |address| Ok(named.get(&address).cloned().unwrap_or_default());
        let reached = reach([certificates, &unknown].concat(), references)?;

        let all = self.objects.keys().copied();
        let (kept, mut objects): (Vec<_>, Vec<_>) = all.partition(|it| reached.contains(it));
        objects.sort_by_key(|&address| !matches!(self.kind(address), Some(Kind::Certificate(_))));
        let leftovers = self
            .leftovers(&BTreeSet::from_iter(kept))
            .map_err(|error| {
                let path = self.path.display();
                Error::new(format_args!("cannot list the files of {path}: {error}"))
            })?;
        Ok(Garbage {
            objects,
            leftovers,
            unknown: unknown.len(),
        })
    }

    fn leftovers(&self, kept: &BTreeSet<Address>) -> io::Result<Vec<PathBuf>> {
        let folder = Folder(&self.path);
        let mut leftovers = entries(&self.path.join("tmp"))?;
        leftovers.extend(entries(&folder.cache())?);
        for (key, entry) in named_by_address(&self.path.join("index"))? {
            if !folder.look_up(key).is_some_and(|it| kept.contains(&it)) {
                leftovers.push(entry);
            }
        }
        for (definition, labels) in named_by_address(&self.path.join("ports"))? {
            if !kept.contains(&definition) {
                leftovers.push(labels);
            }
        }
        Ok(leftovers)
    }
}
