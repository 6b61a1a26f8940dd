//! What ACL2 records in a book's `.cert` file, and whether that is about the book as it now is.

use crate::reader::{Features, Reader, checksum};
use crate::source::{Source, Span};
use crate::syntax::{core_name, dotted_items, head_name, keyword_name, prepend};
use crate::world::{View, Viewed, World};
use glassbox_kernel::{Map, Value};
use std::path::Path;
use std::time::UNIX_EPOCH;

/// Lisp counts seconds from 1900.
const SECONDS_BEFORE_1970: u64 = 2_208_988_800;
/// A book is read once for each choice among the features of a host that it asks about.
const MAX_FEATURES: usize = 6;

/// A book that was included when a certificate was written.
pub(super) struct Included {
    /// The name of its file, with no folder and no extension.
    pub name: Value,
    pub hash: Value,
    pub is_system: bool,
}

impl Included {
    /// An entry is `(path given-name name notes . hash)`, or `(local entry)`.
    fn parse(entry: &Value) -> Option<Included> {
        let (first, rest) = entry.pair()?;
        if core_name(first) == "LOCAL" {
            return Included::parse(rest.pair()?.0);
        }
        let (_, rest) = rest.pair()?;
        let (name, rest) = rest.pair()?;
        let (_, hash) = rest.pair()?;
        let is_system = first
            .pair()
            .is_some_and(|(folder, _)| keyword_name(folder) == "SYSTEM");
        Some(Included {
            name: name.clone(),
            hash: hash.clone(),
            is_system,
        })
    }
}

pub(super) struct Certificate {
    /// The portcullis: the commands that came before the book.
    pub commands: Vec<Value>,
    /// The book's length and date, or a checksum.
    pub hash: Value,
    pub included: Vec<Included>,
    /// What each form that held a `make-event` became, by its index.
    pub expansions: Map<usize, Value>,
    /// The expansions as they were written, and ACL2's own notes. A checksum covers both.
    summed: [Value; 2],
}

/// The objects of a `.cert` or `.port` file. A symbol of a package that is not yet defined is left unreadable.
pub(super) fn objects(world: &mut World, view: View, bytes: &[u8]) -> Option<Vec<Value>> {
    let mut reader = Reader::new(bytes, Span::NOWHERE.source);
    reader.is_certificate = true;
    reader.lenient = true;
    let mut objects = Vec::new();
    while let Some((object, _)) = reader.next(&mut Viewed { world, view }).ok()? {
        objects.push(object);
    }
    Some(objects)
}

/// Takes a keyword and the object after it from the front, if that keyword stands there.
fn optional(objects: &mut &[Value], keyword: &str) -> Value {
    let [first, value, rest @ ..] = *objects else {
        return Value::NIL;
    };
    if keyword_name(first) != keyword {
        return Value::NIL;
    }
    *objects = rest;
    value.clone()
}

impl Certificate {
    pub fn parse(objects: &[Value]) -> Option<Certificate> {
        let [_package, _version, begin, rest @ ..] = objects else {
            return None;
        };
        if keyword_name(begin) != "BEGIN-PORTCULLIS-CMDS" {
            return None;
        }
        let end = rest
            .iter()
            .position(|object| keyword_name(object) == "END-PORTCULLIS-CMDS")?;
        let commands = rest[..end].to_vec();
        let mut rest = &rest[end + 1..];
        let recorded = optional(&mut rest, "EXPANSION-ALIST");
        let notes = optional(&mut rest, "CERT-DATA");
        let [before, after, _own_hash, ..] = rest else {
            return None;
        };

        let mut entries = after.elements().chain(before.elements());
        let hash = Included::parse(entries.next()?)?.hash;
        let included = entries.map(Included::parse).collect::<Option<_>>()?;
        let mut expansions = Map::default();
        for entry in recorded.elements() {
            let (index, expansion) = entry.pair()?;
            expansions.insert(
                usize::try_from(index.as_integer()?).ok()?,
                expansion.clone(),
            );
        }
        Some(Certificate {
            commands,
            hash,
            included,
            expansions,
            summed: [recorded, notes],
        })
    }

    pub fn has_checksum(&self) -> bool {
        self.hash.as_integer().is_some()
    }

    /// Whether it records the length and the date that a file has.
    pub fn has_date_of(&self, book: &Path) -> bool {
        let Ok(metadata) = std::fs::metadata(book) else {
            return false;
        };
        let since_1970 = metadata
            .modified()
            .ok()
            .and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        let Some(since_1970) = since_1970 else {
            return false;
        };
        let field = |name: &[u8], value: u64| {
            Value::cons(Value::symbol(b"KEYWORD", name), Value::integer(value))
        };
        let length = field(b"BOOK-LENGTH", metadata.len());
        let date = field(
            b"BOOK-WRITE-DATE",
            since_1970.as_secs() + SECONDS_BEFORE_1970,
        );
        self.hash == Value::list([length, date])
    }

    /// Whether ACL2 could have written it for these forms.
    fn fits(&self, forms: &[Value]) -> bool {
        if self.has_checksum() {
            let [expansions, notes] = self.summed.clone();
            let summed = prepend(
                &[
                    Value::list(self.commands.clone()),
                    expansions,
                    Value::list(forms.to_vec()),
                ],
                notes,
            );
            return checksum(&summed).as_ref() == Some(&self.hash);
        }
        let fits = |(index, form): (usize, &Value)| match head_name(form) {
            "MAKE-EVENT" => self.expansions.contains_key(&index),
            "DEFUN" | "DEFUND" | "DEFTHM" | "DEFTHMD" | "DEFMACRO" | "IN-THEORY" => {
                !self.expansions.contains_key(&index)
            }
            _ => true,
        };
        self.expansions.keys().all(|index| *index < forms.len())
            && forms.iter().enumerate().all(fits)
    }

    /// For each host on which it could have been written, the index of each form by where that starts.
    pub fn numberings(
        &self,
        world: &mut World,
        view: View,
        source: &Source,
    ) -> Vec<Map<u32, usize>> {
        let Some(unsure) = Reading::of(world, view, source, None) else {
            return Vec::new();
        };
        if unsure.asked.len() > MAX_FEATURES {
            return Vec::new();
        }
        let mut hosts = vec![Features::new()];
        for feature in &unsure.asked {
            for mut host in hosts.clone() {
                host.insert(feature.clone());
                hosts.push(host);
            }
        }
        let mut numberings = Vec::new();
        for host in hosts {
            if let Some(reading) = Reading::of(world, view, source, Some(host))
                && self.fits(&reading.forms)
            {
                numberings.push(reading.starts.into_iter().zip(0..).collect());
            }
        }
        numberings
    }
}

/// A book as ACL2 reads it: whole, before its first event.
struct Reading {
    forms: Vec<Value>,
    starts: Vec<u32>,
    /// The features of a host that it asks about.
    asked: Features,
}

impl Reading {
    fn of(
        world: &mut World,
        view: View,
        source: &Source,
        host: Option<Features>,
    ) -> Option<Reading> {
        let mut reader = Reader::new(&source.text, Span::NOWHERE.source);
        reader.host.has = host;
        reader.lenient = true;
        let mut forms = Vec::new();
        let mut starts = Vec::new();
        loop {
            world.expansions = 0;
            let Some((form, span)) = reader.next(&mut Viewed { world, view }).ok()? else {
                break;
            };
            if let [head, Value::String(name)] = &dotted_items(&form).0[..]
                && core_name(head) == "IN-PACKAGE"
            {
                reader.package = world.package(name).ok()?;
            }
            forms.push(form);
            starts.push(span.start);
        }
        Some(Reading {
            forms,
            starts,
            asked: reader.host.asked,
        })
    }
}
