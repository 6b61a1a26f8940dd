//! Which certificates to check: those at some addresses or beginnings of addresses, or all that a store holds.

use super::options::Options;
use super::worker::open_store;
use glassbox_certs::{Address, Certificate, Store, Stored, kind_of};

/// The fewest digits of an address that are taken.
const SHORTEST: usize = 4;

pub fn addresses(options: &Options) -> Result<Vec<Address>, String> {
    let mut words = Vec::new();
    for operand in &options.operands {
        words.push(digits(&operand.to_string_lossy())?);
    }
    let whole: Result<Vec<Address>, _> = words.iter().map(|word| word.parse()).collect();
    if !options.all
        && let Ok(addresses) = whole
    {
        return Ok(addresses);
    }

    let index = Index::open(options)?;
    if options.all {
        return index.all();
    }
    words.iter().map(|word| index.complete(word)).collect()
}

/// The word in lower case, if it can be the beginning of an address.
fn digits(word: &str) -> Result<String, String> {
    let is_hexadecimal = word.bytes().all(|byte| byte.is_ascii_hexdigit());
    if !is_hexadecimal || !(SHORTEST..=64).contains(&word.len()) {
        return Err(format!(
            "{word:?} is not an address of 64 hexadecimal digits, or the first {SHORTEST} or more of one"
        ));
    }
    Ok(word.to_ascii_lowercase())
}

struct Index<'a> {
    options: &'a Options,
    store: Store,
    objects: Vec<Address>,
}

impl Index<'_> {
    fn open(options: &Options) -> Result<Index<'_>, String> {
        let store = open_store(options)?;
        match store.list() {
            Ok(objects) => Ok(Index {
                options,
                store,
                objects,
            }),
            Err(fault) => Err(format!(
                "cannot list the objects of {:?}: {fault}",
                options.store
            )),
        }
    }

    /// An object is passed over only if it is intact, and says that it is of another kind. So a damaged one, which may
    /// have been a certificate, is checked and refused.
    fn may_be_certificate(&self, address: Address) -> bool {
        match self.store.bytes(address, &self.options.budget()) {
            Ok(bytes) => kind_of(&bytes).is_none_or(|kind| kind == Certificate::KIND),
            Err(_) => true,
        }
    }

    fn starting_with(&self, digits: &str) -> Vec<Address> {
        let objects = self.objects.iter().copied();
        let matching = objects.filter(|address| address.to_string().starts_with(digits));
        matching.filter(|&it| self.may_be_certificate(it)).collect()
    }

    /// A store with no certificate must not pass.
    fn all(&self) -> Result<Vec<Address>, String> {
        let certificates = self.starting_with("");
        if certificates.is_empty() {
            return Err(format!("{:?} holds no certificate", self.options.store));
        }
        Ok(certificates)
    }

    fn complete(&self, digits: &str) -> Result<Address, String> {
        if let Ok(whole) = digits.parse() {
            return Ok(whole);
        }
        match self.starting_with(digits)[..] {
            [only] => Ok(only),
            [] => Err(format!(
                "no certificate of {:?} has an address that starts with {digits}",
                self.options.store
            )),
            [first, second, ..] => Err(format!(
                "{digits} is the start of both {first} and {second}; give more digits"
            )),
        }
    }
}
