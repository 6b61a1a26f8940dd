//! Taking forms apart and building them. A form is an ACL2 value, since macros compute with it.

use crate::diagnostic::{Diagnostic, Result, fail};
use glassbox_kernel::{Set, Symbol, Value};
use std::fmt::Write;
use std::sync::Arc;

/// The package of the variables that expansions introduce. A book cannot name it: it is in lower case.
pub(crate) const TEMPORARY: &str = "temporary";
const LIBRARY_PACKAGES: [&[u8]; 7] = [b"GL", b"FGL", b"STD", b"BITOPS", b"XDOC", b"STR", b"FTY"];

/// A list of forms, where a string stands for the symbol of that name in the package ACL2.
macro_rules! form {
    ($($item:expr),* $(,)?) => { glassbox_kernel::Value::list([$($crate::syntax::Form::form($item)),*]) };
}
pub(crate) use form;

pub(crate) trait Form {
    fn form(self) -> Value;
}

impl Form for &str {
    fn form(self) -> Value {
        let (package, name) = self.split_once("::").unwrap_or(("ACL2", self));
        Value::symbol(
            if package.is_empty() {
                "KEYWORD"
            } else {
                package
            }
            .as_bytes(),
            name.as_bytes(),
        )
    }
}

impl Form for &Value {
    fn form(self) -> Value {
        self.clone()
    }
}

impl Form for Value {
    fn form(self) -> Value {
        self
    }
}

pub(crate) fn quote(value: impl Form) -> Value {
    form!["QUOTE", value]
}

/// The items, ending in `tail`.
pub(crate) fn prepend(items: &[Value], tail: Value) -> Value {
    items
        .iter()
        .rfold(tail, |rest, item| Value::cons(item.clone(), rest))
}

pub(crate) fn call(head: impl Form, arguments: &[Value]) -> Value {
    Value::cons(head.form(), prepend(arguments, Value::NIL))
}

/// The items of a list, and the atom that ends it.
pub(crate) fn dotted_items(mut list: &Value) -> (Vec<Value>, &Value) {
    let mut items = Vec::new();
    while let Some((item, rest)) = list.pair() {
        items.push(item.clone());
        list = rest;
    }
    (items, list)
}

pub(crate) fn items(list: &Value) -> Result<Vec<Value>> {
    match dotted_items(list) {
        (items, end) if end.is_nil() => Ok(items),
        _ => fail!("a list was expected in place of {}", brief(list)),
    }
}

fn name_in(value: &Value, accepts: impl Fn(&[u8]) -> bool) -> &str {
    let name = value.symbol_parts().filter(|(package, _)| accepts(package));
    name.and_then(|(_, name)| std::str::from_utf8(name).ok())
        .unwrap_or("")
}

/// The name of a symbol of the package ACL2, and "" for any other value.
pub(crate) fn core_name(value: &Value) -> &str {
    name_in(value, |package| matches!(package, b"ACL2" | b"COMMON-LISP"))
}

/// Like [`core_name`], but the packages of the built-in libraries count too.
pub(crate) fn library_name(value: &Value) -> &str {
    name_in(value, |package| {
        matches!(package, b"ACL2" | b"COMMON-LISP") || LIBRARY_PACKAGES.contains(&package)
    })
}

pub(crate) fn keyword_name(value: &Value) -> &str {
    name_in(value, |package| package == b"KEYWORD")
}

pub(crate) fn any_name(value: &Value) -> &str {
    name_in(value, |_| true)
}

/// The [`library_name`] of a list's first item.
pub(crate) fn head_name(value: &Value) -> &str {
    value.pair().map_or("", |(head, _)| library_name(head))
}

/// What `(quote x)` quotes.
pub(crate) fn unquote(value: &Value) -> Option<&Value> {
    let (head, rest) = value.pair()?;
    rest.pair()
        .filter(|(_, end)| end.is_nil() && core_name(head) == "QUOTE")
        .map(|(quoted, _)| quoted)
}

pub(crate) fn is_constant_name(symbol: &Symbol) -> bool {
    matches!(symbol.name(), [b'*', .., b'*']) && symbol.package() != b"KEYWORD"
}

/// A symbol that may name a function, a macro, a constant or a theorem.
pub(crate) fn definable(value: &Value) -> Result<Symbol> {
    match value {
        Value::Symbol(symbol) if symbol.package() != b"KEYWORD" => Ok(symbol.clone()),
        _ => fail!("{} cannot be a name", brief(value)),
    }
}

pub(crate) fn variable(value: &Value) -> Result<Symbol> {
    match definable(value) {
        Ok(symbol) if !is_constant_name(&symbol) && !symbol.name().starts_with(b"&") => Ok(symbol),
        _ => fail!("{} cannot be a variable", brief(value)),
    }
}

pub(crate) fn distinct_variables<'a>(
    values: impl IntoIterator<Item = &'a Value>,
) -> Result<Vec<Symbol>> {
    let mut seen = Set::default();
    let distinct = |symbol: Symbol| {
        if seen.insert(symbol.clone()) {
            Ok(symbol)
        } else {
            fail!("{symbol} is bound twice")
        }
    };
    values
        .into_iter()
        .map(variable)
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .map(distinct)
        .collect()
}

/// The last of these forms, after declarations and a documentation string.
pub(crate) fn body_of(forms: &[Value]) -> Result<&Value> {
    let Some((body, before)) = forms.split_last() else {
        fail!("the body is missing")
    };
    match before
        .iter()
        .find(|form| head_name(form) != "DECLARE" && !matches!(form, Value::String(_)))
    {
        Some(extra) => fail!(
            "a body is one term, but {} comes before the last",
            brief(extra)
        ),
        None => Ok(body),
    }
}

/// The keywords of an argument list, each with the value after it, and the other arguments.
pub(crate) struct Options {
    pub keywords: Vec<(Value, Value)>,
    pub others: Vec<Value>,
}

impl Options {
    pub fn parse(arguments: &[Value]) -> Result<Options> {
        let (mut options, mut rest) = (
            Options {
                keywords: Vec::new(),
                others: Vec::new(),
            },
            arguments.iter(),
        );
        while let Some(argument) = rest.next() {
            if keyword_name(argument).is_empty() {
                options.others.push(argument.clone());
            } else {
                let Some(value) = rest.next() else {
                    fail!("the keyword {} has no value", brief(argument))
                };
                options.keywords.push((argument.clone(), value.clone()));
            }
        }
        Ok(options)
    }

    /// Arguments that are all keywords among those `allowed`, each given once.
    pub fn only(arguments: &[Value], allowed: &[&str]) -> Result<Options> {
        let options = Options::parse(arguments)?;
        if let Some(other) = options.others.first() {
            fail!("a keyword was expected in place of {}", brief(other));
        }
        for (index, (keyword, _)) in options.keywords.iter().enumerate() {
            let name = brief(keyword);
            if !allowed.contains(&keyword_name(keyword)) {
                let error = Diagnostic::new(format!("{name} is not a keyword of this form"));
                return Err(error.suggest(&name, allowed.iter().map(|name| format!(":{name}"))));
            } else if options.keywords[..index]
                .iter()
                .any(|(earlier, _)| earlier == keyword)
            {
                fail!("the keyword {name} is given twice");
            }
        }
        Ok(options)
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.keywords
            .iter()
            .find(|(keyword, _)| keyword_name(keyword) == name)
            .map(|(_, value)| value)
    }

    pub fn is_set(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| !value.is_nil())
    }
}

/// The value and all its parts, in reading order. A shared cons comes once.
pub(crate) fn parts(value: &Value) -> impl Iterator<Item = &Value> {
    let (mut pending, mut seen) = (vec![value], Set::default());
    std::iter::from_fn(move || {
        loop {
            let next = pending.pop()?;
            if matches!(next, Value::Cons(pair) if !seen.insert(Arc::as_ptr(pair))) {
                continue;
            }
            pending.extend(next.pair().into_iter().flat_map(|(car, cdr)| [cdr, car]));
            return Some(next);
        }
    })
}

/// The start of a value's printed form, safe to show on a terminal.
pub(crate) fn brief(value: &Value) -> String {
    struct Bounded(String);
    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            self.0.extend(text.chars().take(81).map(|character| {
                if character.is_control() {
                    ' '
                } else {
                    character
                }
            }));
            if self.0.len() > 80 {
                Err(std::fmt::Error)
            } else {
                Ok(())
            }
        }
    }
    let mut text = Bounded(String::new());
    if write!(text, "{value}").is_err() {
        text.0 + "..."
    } else {
        text.0
    }
}

/// How an event opens, as in `DEFTHM ADDS`.
pub(crate) fn opening_words(form: &Value) -> String {
    let atoms = form.elements().take(2).filter(|item| item.pair().is_none());
    let words: Vec<String> = atoms.map(brief).collect();
    if words.is_empty() {
        brief(form)
    } else {
        words.join(" ")
    }
}
