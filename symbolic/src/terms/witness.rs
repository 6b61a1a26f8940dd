//! Turns a model into values, which are likely to be a counterexample. Only evaluation can tell.

use super::classes::{
    CHARACTER, COMPLEX, Classes, INTEGER, RATIO, STRING, SYMBOL, Signature, Types,
};
use super::linear::Integers;
use glassbox_kernel::{BigInt, BigRational, Function, Id, Map, Object, Primitive, Value};

/// Conses are built this deep.
const MAX_DEPTH: usize = 2_000;
/// Fresh integers start here, away from the small ones that a model is likely to hold.
const FIRST_FRESH: u32 = 1001;

/// Values for a statement's variables, and for its functions with no body.
pub struct Guess {
    pub values: Vec<Value>,
    pub tables: Vec<Table>,
}

/// The value of a function on some lists of arguments.
pub struct Table {
    pub function: Function,
    pub rows: Vec<(Vec<Value>, Value)>,
}

/// How to fill in what a model leaves open.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    /// `NIL` wherever that is allowed.
    Plain,
    /// A different value for each class.
    Distinct,
    /// As `Distinct`, but an object that functions look keys up in is an alist of their results.
    Alists,
}

pub(crate) const STYLES: [Style; 3] = [Style::Plain, Style::Distinct, Style::Alists];

pub(crate) struct Witness<'a> {
    classes: &'a Classes<'a>,
    integers: &'a Integers,
    style: Style,
    values: Map<Signature, Value>,
    fresh: u32,
}

impl<'a> Witness<'a> {
    pub fn new(classes: &'a Classes<'a>, integers: &'a Integers, style: Style) -> Witness<'a> {
        Witness {
            classes,
            integers,
            style,
            values: Map::default(),
            fresh: 0,
        }
    }

    pub fn guess(mut self, variables: &[Id]) -> Guess {
        let values = variables
            .iter()
            .map(|&variable| self.value(variable, 0))
            .collect();
        let mut tables: Vec<Table> = Vec::new();
        for &id in &self.classes.model.relevant {
            let Object::Call(function, arguments) = &self.classes.objects[id] else {
                continue;
            };
            if !function.definition().is_stub() {
                continue;
            }
            let arguments: Vec<Value> = arguments
                .iter()
                .map(|&argument| self.value(argument, 0))
                .collect();
            let row = (arguments, self.value(id, 0));
            match tables.iter_mut().find(|table| table.function == *function) {
                Some(table) if table.rows.iter().any(|(known, _)| *known == row.0) => {}
                Some(table) => table.rows.push(row),
                None => tables.push(Table {
                    function: function.clone(),
                    rows: vec![row],
                }),
            }
        }
        Guess { values, tables }
    }

    fn value(&mut self, id: Id, depth: usize) -> Value {
        let signature = self.classes.signature(id);
        if let Signature::Value(value) = signature {
            return value;
        }
        if let Some(known) = self.values.get(&signature) {
            return known.clone();
        }
        // This is what an object that holds itself finds there.
        self.values.insert(signature.clone(), Value::NIL);
        let value = match self
            .classes
            .typed(id)
            .map(|typed| &self.classes.objects[typed])
        {
            _ if depth > MAX_DEPTH => Value::NIL,
            Some(Object::Cons([car, cdr])) => {
                Value::cons(self.value(*car, depth + 1), self.value(*cdr, depth + 1))
            }
            _ if self.classes.is_integer(id) => Value::Integer(self.integer(id)),
            _ => self.open_value(id, depth),
        };
        self.values.insert(signature, value.clone());
        value
    }

    fn next_fresh(&mut self) -> u32 {
        self.fresh += 1;
        self.fresh
    }

    /// The applications with an argument in this object's class.
    fn uses(&self, id: Id) -> impl Iterator<Item = (Id, &'a Object)> + use<'a> {
        let classes = self.classes;
        let is_use = move |(_, object): &(Id, &Object)| {
            let arguments = object
                .application()
                .map_or(&[][..], |(_, arguments)| arguments);
            arguments
                .iter()
                .any(|&argument| classes.are_joined(argument, id))
        };
        classes
            .model
            .relevant
            .iter()
            .map(|&user| (user, &classes.objects[user]))
            .filter(is_use)
    }

    /// The value from the arithmetic, with the named bits put in. Beyond those bits, a distinct style adds a
    /// difference of its own.
    fn integer(&mut self, id: Id) -> BigInt {
        let mut integer = self.integers.get(&id).cloned().unwrap_or_default();
        let mut width = 0;
        for (user, object) in self.uses(id) {
            if let Object::Apply(Primitive::Logbitp, arguments) = object
                && let Some(Value::Integer(index)) = self.classes.objects[arguments[0]].constant()
                && let Ok(index) = u16::try_from(index)
            {
                integer.set_bit(index.into(), self.classes.model.truth(user) == Some(true));
                width = width.max(u32::from(index) + 1);
            }
        }
        if width > 0 && self.style != Style::Plain {
            integer += BigInt::from(self.next_fresh()) << width;
        }
        integer
    }

    fn open_value(&mut self, id: Id, depth: usize) -> Value {
        let types = self.classes.of(id).map_or(Types::MAX, |class| class.types);
        if self.style == Style::Alists
            && let Some(alist) = self.alist(id, depth)
        {
            return alist;
        }
        let is_compared = self
            .uses(id)
            .any(|(_, object)| matches!(object, Object::Apply(Primitive::Equal, _)));
        if self.style == Style::Plain && types & SYMBOL != 0 && !is_compared {
            return Value::NIL;
        }
        let fresh = self.next_fresh();
        let half = BigRational::new((2 * fresh - 1).into(), 2.into());
        match types {
            _ if types & INTEGER != 0 => Value::integer(FIRST_FRESH + fresh),
            _ if types & SYMBOL != 0 => Value::symbol(b"KEYWORD", format!("V{fresh}").as_bytes()),
            _ if types & STRING != 0 => Value::string(format!("v{fresh}").as_bytes()),
            _ if types & CHARACTER != 0 => Value::Character(b'a'.wrapping_add(fresh as u8)),
            _ if types & RATIO != 0 => Value::rational(half),
            _ if types & COMPLEX != 0 => Value::complex(half.clone(), half),
            _ => Value::cons(Value::integer(FIRST_FRESH + fresh), Value::NIL),
        }
    }

    /// An entry for each application of a function to a key and this object. Integer keys come in order, as a record
    /// needs them.
    fn alist(&mut self, id: Id, depth: usize) -> Option<Value> {
        let mut entries = Vec::new();
        for (user, object) in self.uses(id) {
            if let Object::Call(_, arguments) = object
                && let [first, second] = arguments[..]
            {
                let key = if self.classes.are_joined(first, id) {
                    second
                } else {
                    first
                };
                entries.push((self.value(key, depth + 1), self.value(user, depth + 1)));
            }
        }
        entries.sort_by(|(a, _), (b, _)| a.as_integer().cmp(&b.as_integer()));
        entries.dedup_by(|(a, _), (b, _)| a == b);
        let pairs: Vec<Value> = entries
            .into_iter()
            .map(|(key, value)| Value::cons(key, value))
            .collect();
        (!pairs.is_empty()).then(|| Value::list(pairs))
    }
}
