//! The name of an object: the hash of its bytes.

use std::fmt;

/// The BLAKE3 hash of an object's bytes. As text it is 64 hexadecimal digits.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Address(pub(crate) [u8; 32]);

impl Address {
    pub fn of(bytes: &[u8]) -> Address {
        Address(blake3::hash(bytes).into())
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&blake3::Hash::from(self.0).to_hex())
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::str::FromStr for Address {
    type Err = String;

    fn from_str(text: &str) -> Result<Address, String> {
        match blake3::Hash::from_hex(text) {
            Ok(hash) => Ok(Address(hash.into())),
            Err(_) => Err(format!(
                "{text:?} is not an address of 64 hexadecimal digits"
            )),
        }
    }
}
