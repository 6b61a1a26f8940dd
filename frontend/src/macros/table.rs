//! The built-in macros that are written in Rust: the commonest, and those that need fresh variables.

use super::call::Call;
use super::{auto_bindings, binders};
use crate::diagnostic::{Result, fail};
use crate::syntax::{
    Form, Options, body_of, brief, call, core_name, form, items, library_name, quote,
};
use glassbox_kernel::Value;

type Expander = fn(&mut Call) -> Result<Value>;

const ORDINALS: [&str; 10] = [
    "FIRST", "SECOND", "THIRD", "FOURTH", "FIFTH", "SIXTH", "SEVENTH", "EIGHTH", "NINTH", "TENTH",
];

/// ACL2's own.
const CORE: [(&str, Expander); 28] = [
    ("+", |call| Ok(call.arithmetic("BINARY-+", 0))),
    ("*", |call| Ok(call.arithmetic("BINARY-*", 1))),
    ("-", |call| call.inverse("BINARY-+", "UNARY--")),
    ("/", |call| call.inverse("BINARY-*", "UNARY-/")),
    ("1+", |call| {
        call.exactly()
            .map(|[x]| form!["BINARY-+", Value::integer(1), x])
    }),
    ("1-", |call| {
        call.exactly()
            .map(|[x]| form!["BINARY-+", Value::integer(-1), x])
    }),
    (">", |call| call.exactly().map(|[x, y]| form!["<", y, x])),
    ("<=", |call| {
        call.exactly().map(|[x, y]| form!["NOT", form!["<", y, x]])
    }),
    (">=", |call| {
        call.exactly().map(|[x, y]| form!["NOT", form!["<", x, y]])
    }),
    ("LOGAND", |call| Ok(call.bitwise("BINARY-LOGAND", -1))),
    ("LOGIOR", |call| Ok(call.bitwise("BINARY-LOGIOR", 0))),
    ("LOGXOR", |call| Ok(call.bitwise("BINARY-LOGXOR", 0))),
    ("LOGEQV", |call| Ok(call.bitwise("BINARY-LOGEQV", -1))),
    ("APPEND", |call| {
        Ok(nest("BINARY-APPEND", call.arguments).unwrap_or(Value::NIL))
    }),
    ("REST", |call| call.exactly().map(|[x]| form!["CDR", x])),
    ("MV", |this| {
        if this.arguments.len() < 2 {
            fail!("MV needs two values or more")
        } else {
            Ok(call("LIST", this.arguments))
        }
    }),
    ("MV-LET", mv_let),
    ("CASE", case),
    ("CASE-MATCH", binders::case_match),
    ("THE", |call| call.exactly().map(|[_, x]| x.clone())),
    ("MBE", |call| {
        match Options::only(call.arguments, &["LOGIC", "EXEC"])?.get("LOGIC") {
            Some(logic) => Ok(logic.clone()),
            None => fail!("MBE needs :LOGIC"),
        }
    }),
    ("MBT", |call| call.exactly().map(|[x]| x.clone())),
    ("PROG2$", |call| call.exactly().map(|[_, x]| x.clone())),
    ("PROGN$", |call| {
        Ok(call.arguments.last().cloned().unwrap_or(Value::NIL))
    }),
    ("CW", |_| Ok(Value::NIL)),
    ("CW!", |_| Ok(Value::NIL)),
    ("ER", |call| {
        match call.arguments.first().map(crate::syntax::any_name) {
            Some("SOFT") => Ok(form!["LIST", "T", "NIL", "STATE"]),
            _ => Ok(form!["HARD-ERROR", "NIL", "NIL", "NIL"]),
        }
    }),
    ("PKG-WITNESS", |call| match call.exactly()? {
        [Value::String(name)] => {
            let package = call.world.package(name)?;
            Ok(quote(call.world.intern(package, b"ACL2-PKG-WITNESS")))
        }
        [name] => Ok(form!["GLASSBOX-PKG-WITNESS", name]),
    }),
];

/// Those of libraries, to which a book may give another meaning.
const LIBRARY: [(&str, Expander); 3] = [
    ("B*", binders::b_star),
    ("AUTO-BINDINGS", |call| {
        auto_bindings::auto_bindings(call.arguments, &[], 0).map(quote)
    }),
    ("FLEX-BINDINGS", |call| {
        let [specifications, options @ ..] = call.arguments else {
            fail!("FLEX-BINDINGS needs a list of bindings")
        };
        let options = Options::only(options, &["ARRANGE", "START"])?;
        let arrangement = items(options.get("ARRANGE").unwrap_or(&Value::NIL))?;
        let start = options.get("START").map_or(Ok(0), auto_bindings::index)?;
        auto_bindings::auto_bindings(&items(specifications)?, &arrangement, start).map(quote)
    }),
];

/// The `A`s and `D`s of `CADDR` and its kin, or of `THIRD` and its kin.
fn selector_path(name: &str) -> Option<String> {
    let path = name
        .strip_prefix('C')
        .and_then(|name| name.strip_suffix('R'));
    let path = path.filter(|path| {
        (2..=4).contains(&path.len()) && path.bytes().all(|step| b"AD".contains(&step))
    });
    path.map(str::to_owned).or_else(|| {
        Some(format!(
            "A{}",
            "D".repeat(ORDINALS.iter().position(|own| *own == name)?)
        ))
    })
}

fn select(call: &mut Call) -> Result<Value> {
    let [list] = call.exactly()?;
    let path = selector_path(core_name(call.head)).unwrap_or_default();
    Ok(path.bytes().rfold(list.clone(), |list, step| {
        form![if step == b'A' { "CAR" } else { "CDR" }, list]
    }))
}

pub(crate) fn find_core(head: &Value) -> Option<Expander> {
    let name = core_name(head);
    CORE.iter()
        .find(|(own, _)| *own == name)
        .map(|(_, expander)| *expander)
        .or_else(|| selector_path(name).map(|_| select as _))
}

pub(crate) fn find(head: &Value) -> Option<Expander> {
    find_core(head).or_else(|| {
        LIBRARY
            .iter()
            .find(|(own, _)| *own == library_name(head))
            .map(|(_, expander)| *expander)
    })
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    CORE.iter()
        .chain(&LIBRARY)
        .map(|(name, _)| *name)
        .chain(ORDINALS)
}

/// `(f a (f b c))`, unless there are no arguments.
fn nest(function: &str, arguments: &[Value]) -> Option<Value> {
    let function = function.form();
    arguments
        .iter()
        .rev()
        .cloned()
        .reduce(|rest, argument| form![&function, argument, rest])
}

impl Call<'_> {
    /// A lone argument is combined with the unit, which makes it a number.
    fn arithmetic(&self, function: &str, unit: i8) -> Value {
        match self.arguments {
            [only] => form![function, Value::integer(unit), only],
            _ => self.bitwise(function, unit),
        }
    }

    fn bitwise(&self, function: &str, unit: i8) -> Value {
        nest(function, self.arguments).unwrap_or(Value::integer(unit))
    }

    fn inverse(&self, combine: &str, invert: &str) -> Result<Value> {
        match self.arguments {
            [x] => Ok(form![invert, x]),
            [x, y] => Ok(form![combine, x, form![invert, y]]),
            _ => fail!(
                "{} takes 1 or 2 arguments, but is given {}",
                self.head,
                self.arguments.len()
            ),
        }
    }
}

fn mv_let(call: &mut Call) -> Result<Value> {
    let [names, term, body @ ..] = call.arguments else {
        fail!("MV-LET needs variables, a term and a body")
    };
    call.with_variable("VALUES", term, |values| {
        let names = items(names)?.into_iter().enumerate();
        let bindings =
            names.map(|(index, name)| form![name, form!["MV-NTH", Value::integer(index), values]]);
        Ok(form!["LET", Value::list(bindings), body_of(body)?])
    })
}

fn case(this: &mut Call) -> Result<Value> {
    let [term, clauses @ ..] = this.arguments else {
        fail!("CASE needs a term")
    };
    this.with_variable("KEY", term, |key| {
        let clause = |(index, clause): (usize, &Value)| {
            let [keys, result] = &items(clause)?[..] else {
                fail!(
                    "a clause of CASE is keys and one result, which {} is not",
                    brief(clause)
                );
            };
            let is = |value: &Value| form!["EQUAL", key, quote(value)];
            let test = match core_name(keys) {
                "T" | "OTHERWISE" if index + 1 == clauses.len() => Value::T,
                "T" | "OTHERWISE" => fail!("the {keys} clause of CASE must be the last"),
                _ if keys.pair().is_some() || keys.is_nil() => {
                    call("OR", &items(keys)?.iter().map(is).collect::<Vec<_>>())
                }
                _ => is(keys),
            };
            Ok(form![test, result])
        };
        Ok(call(
            "COND",
            &clauses
                .iter()
                .enumerate()
                .map(clause)
                .collect::<Result<Vec<_>>>()?,
        ))
    })
}
