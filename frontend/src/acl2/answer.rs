//! What ACL2 hands over, as `acl2/hand-over.lisp` writes it.

use crate::diagnostic::{Diagnostic, Result, fail};
use crate::reader::serialized;
use crate::source::legible;
use crate::syntax::{brief, definable, items, keyword_name};
use crate::world::OmissionKind;
use glassbox_kernel::{Symbol, Value};
use std::path::PathBuf;

/// The number of the layout of an answer.
const FORMAT: u32 = 1;
/// The kernel's packages, and the built-in definitions, are those of this version.
const VERSION: &str = "ACL2 Version 8.5";

/// The theorems of a book, or one clause, with all that they reach.
pub struct Answer(Value);

/// The file of a top-level form, and an offset before the form.
pub(super) type Place = Option<(PathBuf, usize)>;

/// An axiom, or a theorem whose proof is skipped.
pub(super) struct Unproved {
    pub name: Symbol,
    pub kind: OmissionKind,
    pub place: Place,
}

/// One theorem. Its terms are as ACL2 translated them.
pub(super) struct Handed {
    pub name: Symbol,
    pub formula: Value,
    /// Hints on how the formula was written.
    pub spellings: Value,
    pub plain: bool,
    pub place: Place,
    /// GL's keywords, with their values.
    pub options: Vec<(Value, Value)>,
    /// The descriptions of the functions reached, but for those that an earlier theorem gave and that are the same.
    pub functions: Vec<Value>,
    /// Likewise each package, with its imports. There are none unless a function that interns is reached.
    pub packages: Vec<(Value, Value)>,
    /// The earlier theorems that have left ACL2's world since the last.
    pub withdrawn: Vec<Symbol>,
    pub lemmas: Vec<Lemma>,
    /// Each function of `gl-set-uninterpreted`, with its setting.
    pub uninterpreted: Vec<(Value, Value)>,
    pub warrants: Vec<Warrant>,
    pub aig_mode: bool,
    /// Whether the world has a `defaxiom`, which may constrain any function with no body.
    pub has_axioms: bool,
}

/// A theorem of ACL2's world that a proof may use.
pub(super) struct Lemma {
    pub name: Symbol,
    pub role: Role,
    pub formula: Value,
}

pub(super) enum Role {
    /// The preferred definition of this function.
    Preferred(Symbol),
    /// A rule of GL's, or a theorem that a hint names.
    Rule,
}

/// A function of no arguments that says how `apply$` treats another.
pub(super) struct Warrant {
    pub name: Symbol,
    pub function: Symbol,
    pub badge: Value,
}

pub(super) fn malformed(part: &Value) -> Diagnostic {
    Diagnostic::new(format!("ACL2's answer is malformed at {}", brief(part)))
}

/// The items of a list that must have just so many.
pub(super) fn exactly<const N: usize>(list: &Value) -> Result<[Value; N]> {
    items(list)?.try_into().map_err(|_| malformed(list))
}

/// The value of a keyword in an alist, or `NIL`.
fn field<'a>(alist: &'a Value, name: &str) -> &'a Value {
    let mut pairs = alist.elements().filter_map(Value::pair);
    match pairs.find(|(key, _)| keyword_name(key) == name) {
        Some((_, value)) => value,
        None => &Value::NIL,
    }
}

fn pairs(alist: &Value) -> Result<Vec<(Value, Value)>> {
    let mut pairs = Vec::new();
    for entry in items(alist)? {
        let (key, value) = entry.pair().ok_or_else(|| malformed(&entry))?;
        pairs.push((key.clone(), value.clone()));
    }
    Ok(pairs)
}

fn each<T>(list: &Value, parse: impl Fn(&Value) -> Result<T>) -> Result<Vec<T>> {
    items(list)?.iter().map(parse).collect()
}

fn text(value: &Value) -> Result<String> {
    match value {
        Value::String(bytes) => Ok(legible(bytes)),
        _ => Err(malformed(value)),
    }
}

/// A character of ACL2 is a byte of a file's name.
fn path(value: &Value) -> Result<PathBuf> {
    #[cfg(unix)]
    if let Value::String(bytes) = value {
        use std::os::unix::ffi::OsStrExt;
        return Ok(std::ffi::OsStr::from_bytes(bytes).into());
    }
    text(value).map(PathBuf::from)
}

impl Answer {
    pub fn decode(bytes: &[u8]) -> Result<Answer> {
        let Some((contents, _)) = serialized::decode(&[b"#Z", bytes].concat()) else {
            fail!("ACL2's answer is cut short, or is not a serialized object");
        };
        if *field(&contents, "FORMAT") != Value::integer(FORMAT) {
            fail!("the bridge's books are of another version: run `glassbox acl2-setup` again");
        }
        let version = text(field(&contents, "VERSION"))?;
        if version != VERSION {
            fail!("this is {version}, and glassbox knows the logic of {VERSION} alone");
        }
        Ok(Answer(contents))
    }

    pub fn version(&self) -> &'static str {
        VERSION
    }

    /// The files that ACL2 opened or looked for while it read the book.
    pub fn files(&self) -> Result<Vec<PathBuf>> {
        each(field(&self.0, "FILES"), path)
    }

    /// The variables of the environment that it asked for.
    pub fn variables(&self) -> Result<Vec<String>> {
        each(field(&self.0, "VARIABLES"), text)
    }

    /// Whether it ran no program and listed no folder meanwhile.
    pub fn is_repeatable(&self) -> bool {
        !field(&self.0, "REPEATABLE").is_nil()
    }

    /// For a clause, whether ACL2 has shown that each function terminates, as it is defined in the statement.
    pub fn all_terminate(&self) -> bool {
        !field(&self.0, "TERMINATING").is_nil()
    }

    /// For a clause, the folder of the book that ACL2 is at.
    pub fn folder(&self) -> Result<PathBuf> {
        path(field(&self.0, "FOLDER"))
    }

    /// For a clause, the flags of `set-glassbox-flags`.
    pub fn flags(&self) -> Result<Vec<String>> {
        each(field(&self.0, "FLAGS"), text)
    }

    pub(super) fn theorems(&self) -> Result<Vec<Handed>> {
        each(field(&self.0, "THEOREMS"), theorem)
    }

    pub(super) fn unproved(&self) -> Result<Vec<Unproved>> {
        each(field(&self.0, "OMISSIONS"), unproved)
    }
}

fn unproved(list: &Value) -> Result<Unproved> {
    let [name, kind, position] = exactly(list)?;
    let kind = match keyword_name(&kind) {
        "AXIOM" => OmissionKind::Axiom,
        _ => OmissionKind::SkippedProof,
    };
    Ok(Unproved {
        name: definable(&name)?,
        kind,
        place: place(&position),
    })
}

fn theorem(alist: &Value) -> Result<Handed> {
    Ok(Handed {
        name: definable(field(alist, "NAME"))?,
        formula: field(alist, "FORMULA").clone(),
        spellings: field(alist, "SPELLINGS").clone(),
        plain: !field(alist, "PLAIN").is_nil(),
        place: place(field(alist, "PLACE")),
        options: pairs(field(alist, "OPTIONS"))?,
        functions: items(field(alist, "FUNCTIONS"))?,
        packages: pairs(field(alist, "PACKAGES"))?,
        withdrawn: each(field(alist, "WITHDRAWN"), definable)?,
        lemmas: each(field(alist, "LEMMAS"), lemma)?,
        uninterpreted: pairs(field(alist, "UNINTERPRETED"))?,
        warrants: each(field(alist, "WARRANTS"), warrant)?,
        has_axioms: !field(alist, "AXIOMS").is_nil(),
        aig_mode: !field(alist, "AIG-MODE").is_nil(),
    })
}

fn place(list: &Value) -> Place {
    let [file, offset] = exactly(list).ok()?;
    let offset = offset.as_integer()?.try_into().ok()?;
    Some((path(&file).ok()?, offset))
}

fn lemma(list: &Value) -> Result<Lemma> {
    let [name, role, formula] = exactly(list)?;
    let parts = items(&role)?;
    let role = match (parts.first().map_or("", keyword_name), &parts[..]) {
        ("PREFERRED", [_, function]) => Role::Preferred(definable(function)?),
        ("RULE", _) => Role::Rule,
        _ => return Err(malformed(&role)),
    };
    Ok(Lemma {
        name: definable(&name)?,
        role,
        formula,
    })
}

fn warrant(list: &Value) -> Result<Warrant> {
    let [name, function, badge] = exactly(list)?;
    Ok(Warrant {
        name: definable(&name)?,
        function: definable(&function)?,
        badge,
    })
}

impl Handed {
    pub fn option(&self, name: &str) -> Option<&Value> {
        let mut options = self.options.iter();
        let found = options.find(|(keyword, _)| keyword_name(keyword) == name);
        found.map(|(_, value)| value)
    }

    /// The terms that belong to no function: the formula, the condition of the cases, and the lemmas.
    pub fn terms(&self) -> impl Iterator<Item = &Value> {
        let lemmas = self.lemmas.iter().map(|lemma| &lemma.formula);
        [&self.formula]
            .into_iter()
            .chain(self.option("PARAM-HYP"))
            .chain(lemmas)
    }
}
