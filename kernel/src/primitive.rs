//! The functions that the kernel evaluates itself: ACL2's primitives, and twelve that ACL2 defines from them.

use crate::number::{
    add, floor, less, logbitp, modulo, multiply, negate, power, reciprocal, shift, significant,
};
use crate::{Halt, Packages, Value};
use num_traits::ToPrimitive;

macro_rules! primitives {
    ($($variant:ident $name:literal $arity:literal,)*) => {
        /// A primitive's position here is its code in a certificate, so the list only grows at its end.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Primitive {
            $(
                #[doc = concat!("`", $name, "`.")]
                $variant,
            )*
        }

        impl Primitive {
            /// Every primitive, in the order of their codes.
            pub const ALL: &[Primitive] = &[$(Primitive::$variant,)*];

            /// Its name in the package ACL2.
            pub fn name(self) -> &'static str {
                [$($name,)*][self as usize]
            }

            /// How many arguments it takes: one or two.
            pub fn arity(self) -> usize {
                [$($arity,)*][self as usize]
            }
        }
    };
}

// The variant, the name in the package ACL2, and the arity.
primitives! {
    Equal "EQUAL" 2,
    Cons "CONS" 2,
    Car "CAR" 1,
    Cdr "CDR" 1,
    Consp "CONSP" 1,
    Integerp "INTEGERP" 1,
    Rationalp "RATIONALP" 1,
    ComplexRationalp "COMPLEX-RATIONALP" 1,
    Numberp "ACL2-NUMBERP" 1,
    Characterp "CHARACTERP" 1,
    Stringp "STRINGP" 1,
    Symbolp "SYMBOLP" 1,
    Add "BINARY-+" 2,
    Multiply "BINARY-*" 2,
    Negate "UNARY--" 1,
    Reciprocal "UNARY-/" 1,
    Less "<" 2,
    Numerator "NUMERATOR" 1,
    Denominator "DENOMINATOR" 1,
    Complex "COMPLEX" 2,
    Realpart "REALPART" 1,
    Imagpart "IMAGPART" 1,
    CharCode "CHAR-CODE" 1,
    CodeChar "CODE-CHAR" 1,
    Coerce "COERCE" 2,
    SymbolName "SYMBOL-NAME" 1,
    SymbolPackageName "SYMBOL-PACKAGE-NAME" 1,
    Intern "INTERN-IN-PACKAGE-OF-SYMBOL" 2,
    BadAtomOrder "BAD-ATOM<=" 2,
    Logand "BINARY-LOGAND" 2,
    Logior "BINARY-LOGIOR" 2,
    Logxor "BINARY-LOGXOR" 2,
    Lognot "LOGNOT" 1,
    Ash "ASH" 2,
    Logbitp "LOGBITP" 2,
    Logcount "LOGCOUNT" 1,
    IntegerLength "INTEGER-LENGTH" 1,
    Floor "FLOOR" 2,
    Mod "MOD" 2,
    Expt "EXPT" 2,
    Len "LEN" 1,
    // An arbitrary total function of a name and a list of arguments. A function with no body is one call of it.
    Stub "no body" 2,
}

impl Primitive {
    /// Those that are functions of ACL2: all but [`Primitive::Stub`].
    pub const NAMED: &[Primitive] = Self::ALL.split_at(Primitive::Stub as usize).0;

    /// The primitive with this name in the package ACL2.
    pub fn named(name: &[u8]) -> Option<Primitive> {
        let mut all = Self::NAMED.iter().copied();
        all.find(|primitive| primitive.name().as_bytes() == name)
    }

    /// Whether [`Primitive::apply`] knows its value on all arguments.
    pub fn is_total(self) -> bool {
        use Primitive::*;
        !matches!(self, Intern | BadAtomOrder | Stub)
    }

    /// Whether its value is always `T` or `NIL`.
    pub fn is_predicate(self) -> bool {
        use Primitive::*;
        matches!(
            self,
            Equal
                | Less
                | Logbitp
                | Consp
                | Integerp
                | Rationalp
                | ComplexRationalp
                | Numberp
                | Characterp
                | Stringp
                | Symbolp
        )
    }

    /// Its value in ACL2's logic, on as many arguments as its arity.
    pub fn apply(self, arguments: &[Value], packages: &Packages) -> Result<Value, Halt> {
        self.apply_to(&arguments[0], &arguments[arguments.len() - 1], packages)
    }

    /// Its value on its first argument `x` and its last `y`, for none has more than two.
    pub(crate) fn apply_to(self, x: &Value, y: &Value, packages: &Packages) -> Result<Value, Halt> {
        use Primitive::*;
        let value = match self {
            Equal => Value::Boolean(x == y),
            Cons => Value::cons(x.clone(), y.clone()),
            Car => x.pair().map_or(Value::NIL, |(car, _)| car.clone()),
            Cdr => x.pair().map_or(Value::NIL, |(_, cdr)| cdr.clone()),
            Len => Value::integer(x.elements().count()),

            Consp => Value::Boolean(matches!(x, Value::Cons(_))),
            Integerp => Value::Boolean(matches!(x, Value::Integer(_))),
            Rationalp => Value::Boolean(matches!(x, Value::Integer(_) | Value::Ratio(_))),
            ComplexRationalp => Value::Boolean(matches!(x, Value::Complex(_))),
            Numberp => Value::Boolean(matches!(x, Value::Integer(_)) || x.is_fractional()),
            Characterp => Value::Boolean(matches!(x, Value::Character(_))),
            Stringp => Value::Boolean(matches!(x, Value::String(_))),
            Symbolp => Value::Boolean(matches!(x, Value::Boolean(_) | Value::Symbol(_))),

            Add => add(x, y)?,
            Multiply => multiply(x, y)?,
            Negate => negate(x),
            Reciprocal => reciprocal(x)?,
            Less => Value::Boolean(less(x, y)?),
            Floor => floor(x, y)?,
            Mod => modulo(x, y)?,
            Expt => power(x, y.ifix())?,
            Numerator => Value::Integer(x.rfix().numer().clone()),
            Denominator => Value::Integer(x.rfix().denom().clone()),
            Complex => Value::complex(x.rfix(), y.rfix()),
            Realpart => Value::rational(x.parts()[0].clone()),
            Imagpart => Value::rational(x.parts()[1].clone()),

            Logand => Value::Integer(x.ifix() & y.ifix()),
            Logior => Value::Integer(x.ifix() | y.ifix()),
            Logxor => Value::Integer(x.ifix() ^ y.ifix()),
            Lognot => Value::Integer(!x.ifix()),
            Ash => shift(x.ifix(), y.ifix())?,
            Logbitp => Value::Boolean(logbitp(x.ifix(), y.ifix())),
            Logcount => Value::integer(significant(x.ifix()).magnitude().count_ones()),
            IntegerLength => Value::integer(significant(x.ifix()).bits()),

            CharCode => Value::integer(char_code(x)),
            CodeChar => Value::Character(x.ifix().to_u8().unwrap_or(0)),
            Coerce => coerce(x, y),
            SymbolName => Value::string(x.symbol_parts().map_or(b"", |(_, name)| name)),
            SymbolPackageName => Value::string(x.symbol_parts().map_or(b"", |(home, _)| home)),
            Intern => intern(x, y, packages)?,

            BadAtomOrder | Stub => return Err(Halt::Unspecified),
        };
        Ok(value)
    }
}

/// Whatever is not a character has the code 0.
fn char_code(value: &Value) -> u8 {
    match value {
        Value::Character(code) => *code,
        _ => 0,
    }
}

/// `(coerce x 'list)` is the characters of a string, and `NIL` for anything else. With any other second argument, it
/// is the string of the codes of a list's elements.
fn coerce(x: &Value, target: &Value) -> Value {
    let to_list = matches!(target.symbol_parts(), Some((b"COMMON-LISP", b"LIST")));
    if !to_list {
        return Value::String(x.elements().map(char_code).collect());
    }
    match x {
        Value::String(text) => Value::list(text.iter().copied().map(Value::Character)),
        _ => Value::NIL,
    }
}

/// The symbol that a string names in the home package of a symbol. On other types it is `NIL`.
fn intern(name: &Value, symbol: &Value, packages: &Packages) -> Result<Value, Halt> {
    match (name, symbol.symbol_parts()) {
        (Value::String(name), Some((package, _))) => packages.intern(package, name),
        _ => Ok(Value::NIL),
    }
}
