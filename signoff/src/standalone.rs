//! A certificate's statement as a book that includes no other, for glassbox and for ACL2.

use crate::dossier::{Dossier, Entry};
use crate::layout::{Audience, lay_out};
use crate::listing::{Listing, is_recursive};
use crate::words::name_line;
use glassbox_checker::print::package_forms;
use glassbox_kernel::{BigInt, Callee, Equation, Packages, Set, Shape, Statement, Value};
use glassbox_prover::Error;
use glassbox_prover::forms::{acl2, call, keyword};
use std::collections::BTreeSet;

const LONGEST_FORM: usize = 256 << 20;

const PREAMBLE: &str = r#"
(set-ignore-ok t)
(set-irrelevant-formals-ok t)
(set-bogus-mutual-recursion-ok t)

; `glassbox prove` proves each def-gl-thm below afresh. In ACL2, (ld "statement.lisp") admits the definitions, and
; takes each def-gl-thm on trust, by this macro: its proof is the certificate.
#-glassbox
(defmacro def-gl-thm (name &key hyp concl g-bindings)
  (declare (ignore g-bindings))
  `(skip-proofs (defthm ,name (implies ,hyp ,concl) :rule-classes nil)))
"#;

const RECURSION: &str = "\
; A certificate holds no proof of termination, and claims something only of the calls that return. So no definition
; here is taken on trust: if ACL2 cannot prove that one terminates, it stops there, and needs a measure or a lemma.";

pub struct Standalone {
    pub text: Vec<u8>,
    /// The functions whose termination ACL2 has to prove.
    pub recursive: Vec<String>,
}

/// Numbers the bits of shapes so that those of equal weight in all the words are neighbours.
struct Indices {
    words: usize,
    next: usize,
}

fn words(shape: &Shape) -> usize {
    match shape {
        Shape::Cons(parts) => parts.iter().map(words).sum(),
        Shape::Either(sides) => 1 + sides.iter().map(words).sum::<usize>(),
        _ => 1,
    }
}

impl Indices {
    fn word(&mut self, bits: usize) -> Vec<Value> {
        self.next += 1;
        (0..bits)
            .map(|bit| Value::integer(bit * self.words + self.next - 1))
            .collect()
    }

    fn boolean(&mut self) -> Value {
        Value::cons(keyword("G-BOOLEAN"), self.word(1).remove(0))
    }

    /// GL's specifier for a shape.
    fn specifier(&mut self, shape: &Shape) -> Value {
        match shape {
            Shape::Constant(value @ (Value::Cons(_) | Value::Symbol(_))) => {
                Value::cons(keyword("G-CONCRETE"), value.clone())
            }
            Shape::Constant(value) => value.clone(),
            Shape::Boolean => self.boolean(),
            Shape::Integers((Some(low), Some(high))) => {
                let bits = Shape::integer_inputs(low, high) + usize::from(*low >= BigInt::ZERO);
                Value::cons(keyword("G-INTEGER"), Value::list(self.word(bits)))
            }
            Shape::Cons(parts) => Value::cons(self.specifier(&parts[0]), self.specifier(&parts[1])),
            Shape::Either(sides) => {
                let first = Value::cons(self.boolean(), self.specifier(&sides[0]));
                Value::cons(
                    keyword("G-ITE"),
                    Value::cons(first, self.specifier(&sides[1])),
                )
            }
            Shape::Integers(_) | Shape::Anything => {
                Value::cons(keyword("G-VAR"), self.word(1).remove(0))
            }
        }
    }
}

fn bindings(statement: &Statement, shapes: &[Shape]) -> Value {
    let mut indices = Indices {
        words: shapes.iter().map(words).sum(),
        next: 0,
    };
    let pairs = statement.variables.iter().zip(shapes);
    let all = pairs.map(|(variable, shape)| {
        Value::list([Value::Symbol(variable.clone()), indices.specifier(shape)])
    });
    call("QUOTE", [Value::list(all.collect::<Vec<_>>())])
}

/// The home packages of the symbols in these forms, but for those that are built in.
fn homes<'a>(forms: impl IntoIterator<Item = &'a Value>) -> BTreeSet<Vec<u8>> {
    let (mut pending, mut seen, mut homes) =
        (Vec::from_iter(forms), Set::default(), BTreeSet::new());
    while let Some(form) = pending.pop() {
        match form {
            Value::Symbol(symbol) if !Packages::BUILT_IN.contains(&symbol.package()) => {
                homes.insert(symbol.package().to_vec());
            }
            Value::Cons(pair) if seen.insert(std::sync::Arc::as_ptr(pair)) => {
                pending.extend(form.pair().into_iter().flat_map(|(car, cdr)| [car, cdr]));
            }
            _ => {}
        }
    }
    homes
}

/// A `defpkg` for each package, after those that it imports from. Each symbol is written with its home, so the imports
/// matter only where the statement interns, and then it lists them.
fn packages(statement: &Statement, events: &[Event]) -> Vec<Value> {
    let mut waiting: Vec<_> = statement
        .packages
        .0
        .keys()
        .zip(package_forms(statement))
        .collect();
    let mentioned = homes(
        events
            .iter()
            .map(|event| &event.form)
            .chain(waiting.iter().map(|(_, form)| form)),
    );
    let bare = mentioned
        .iter()
        .filter(|name| !statement.packages.0.contains_key(*name));
    let mut forms: Vec<Value> = bare
        .map(|name| call("DEFPKG", [Value::string(name), Value::NIL]))
        .collect();
    while !waiting.is_empty() {
        let is_ready = |form: &Value| {
            let needed = homes([form]);
            waiting.iter().all(|(name, _)| !needed.contains(*name))
        };
        let next = waiting
            .iter()
            .position(|(_, form)| is_ready(form))
            .unwrap_or(0);
        forms.push(waiting.remove(next).1);
    }
    forms
}

struct Event {
    /// Whole lines that come before it.
    before: String,
    form: Value,
}

/// A label as the text of a comment.
fn comment(text: &str) -> String {
    let ascii = |it: char| {
        if it.is_ascii() {
            it.to_string()
        } else {
            it.escape_unicode().to_string()
        }
    };
    text.chars().map(ascii).collect()
}

fn theorem(dossier: &Dossier, entry: &Entry, name: Value, listing: &Listing) -> Event {
    let Some(proof) = &entry.proof else {
        let parts = [
            name,
            listing.formula(&entry.statement),
            keyword("RULE-CLASSES"),
            Value::NIL,
        ];
        let before =
            "; ASSUMPTION: this is NOT PROVED, and the theorem holds only if it does.\n".into();
        return Event {
            before,
            form: call("SKIP-PROOFS", [call("DEFTHM", parts)]),
        };
    };
    let role = if entry.address == dossier.subject().address {
        "THEOREM"
    } else {
        "LEMMA"
    };
    let mut before = format!(
        "; {role} ({}), with the certificate {}\n",
        entry.status(),
        entry.address
    );
    before.extend((!entry.assumes.is_empty()).then(|| {
        format!(
            "; It assumes {}.\n",
            comment(&dossier.names(&entry.assumes))
        )
    }));
    let [hypothesis, conclusion] = listing.sides(&entry.statement);
    let options = [
        ("HYP", hypothesis),
        ("CONCL", conclusion),
        ("G-BINDINGS", bindings(&entry.statement, &proof.shapes)),
    ];
    let options = options
        .into_iter()
        .flat_map(|(option, value)| [keyword(option), value]);
    Event {
        before,
        form: call("DEF-GL-THM", [name].into_iter().chain(options)),
    }
}

/// The book for a dossier of one certificate. Its last theorem is that certificate's.
pub fn standalone(dossier: &Dossier) -> Result<Standalone, Error> {
    let (subject, mut events, mut recursive) = (dossier.subject(), Vec::new(), Vec::new());
    let mut listing = Listing::new(dossier.entries.iter().rev().map(|entry| &entry.statement));
    for clique in &listing.cliques {
        let mut before = String::new();
        if is_recursive(clique) {
            before.extend(recursive.is_empty().then(|| format!("{RECURSION}\n")));
            recursive.extend(
                clique
                    .definitions()
                    .iter()
                    .map(|it| name_line(&it.name.to_string())),
            );
        }
        events.push(Event {
            before,
            form: listing.event(clique, true),
        });
    }
    let names: Vec<Value> = dossier
        .entries
        .iter()
        .rev()
        .map(|it| listing.fresh_name(b"ACL2", it.name.as_bytes()))
        .collect();
    for (entry, name) in dossier.entries.iter().zip(names.into_iter().rev()) {
        events.push(theorem(dossier, entry, name.clone(), &listing));
        if let Some(Callee::Function(function)) =
            Equation::new(&entry.statement).map(|equation| equation.callee)
            && entry.address != subject.address
        {
            let form = Value::list([acl2("SET-PREFERRED-DEF"), listing.name(function), name]);
            events.push(Event {
                before: "#+glassbox\n".into(),
                form,
            });
        }
    }
    let written = |form: &Value| {
        lay_out(form, Audience::Reader, LONGEST_FORM).map_err(|_| {
            Error::new(format_args!(
                "a form of the statement is over {} MiB as text",
                LONGEST_FORM >> 20
            ))
        })
    };
    let mut text = format!(
        "; The statement of {}, with all that it rests on.\n",
        comment(&name_line(&subject.name))
    );
    if subject.assumes.is_empty() {
        text += "; It assumes nothing.\n";
    } else {
        let names = comment(&dossier.names(&subject.assumes));
        text +=
            &format!("; It is CONDITIONAL on these assumptions, which are NOT PROVED: {names}.\n");
    }
    text += "\n(in-package \"ACL2\")\n";
    for package in packages(&subject.statement, &events) {
        text += &format!("{}\n", written(&package)?);
    }
    text += PREAMBLE;
    for Event { before, form } in &events {
        text += &format!("\n{before}{}\n", written(form)?);
    }
    Ok(Standalone {
        text: text.chars().map(|character| character as u8).collect(),
        recursive,
    })
}
