//! The bytes of objects: what they are, and each way in which they can be malformed.

use glassbox_certs::{
    Address, Certificate, Codec, Evidence, Malformed, Pack, Reader, Store, Stored,
};
use glassbox_certs::{StoredClique, StoredNode, StoredStatement, Unreadable};
use glassbox_kernel::{BigInt, BigRational, Budget, Halt, Value};

const NOT_CANONICAL: &str = "it is not in canonical form";

fn bytes(item: &impl Codec) -> Vec<u8> {
    let mut bytes = Vec::new();
    item.put(&mut bytes);
    bytes
}

fn fault<T: Stored>(bytes: &[u8]) -> String {
    T::decode(bytes, &Budget::default())
        .err()
        .map_or("none".into(), |fault| fault.to_string())
}

/// What is wrong with a statement whose conclusion is the constant that these steps make.
fn constant_fault(steps: &[u8]) -> String {
    fault::<StoredStatement>(
        &[
            b"glassbox\x01S\x00\x01\x00\x02\x00\x01\x00",
            steps,
            b"\x00\x00",
        ]
        .concat(),
    )
}

fn ratio(numerator: i32, denominator: i32) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

#[test]
fn values_have_the_documented_bytes() {
    let pair = || Value::cons(Value::T, Value::NIL);
    for (value, expected) in [
        (Value::NIL, &b"\x01"[..]),
        (Value::integer(0), b"\x03\x01\x00"),
        (Value::integer(128), b"\x03\x02\x80\x00"),
        (Value::integer(-128), b"\x03\x01\x80"),
        (Value::rational(ratio(-1, 2)), b"\x04\x01\xff\x01\x02"),
        (
            Value::complex(ratio(0, 1), ratio(1, 3)),
            b"\x05\x01\x00\x01\x01\x01\x01\x01\x03",
        ),
        (Value::Character(200), b"\x06\xc8"),
        (Value::string(b"ab"), b"\x07\x02ab"),
        (
            Value::symbol(b"ACL2", b"CAR"),
            b"\x08\x0bCOMMON-LISP\x03CAR",
        ),
        (Value::cons(pair(), pair()), b"\x02\x01\x09\x0a\x00\x09"),
    ] {
        assert_eq!(bytes(&value), [expected, &[0]].concat(), "{value}");
        assert_eq!(constant_fault(expected), "none");
    }
    assert_eq!(
        [127_u32, 128, 300].map(|number| bytes(&number)),
        [&[0x7f][..], &[0x80, 1], &[0xac, 2]]
    );
}

#[test]
fn random_values_come_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut values = vec![Value::NIL, Value::T];
    for _ in 0..500 {
        let mut fraction = || ratio(rng.i32(-3..4), rng.i32(1..4));
        let number = Value::complex(fraction(), fraction());
        values.push(match rng.u8(..8) {
            0 => number,
            1 => Value::integer(rng.i128(..) >> rng.u8(..128)),
            2 => Value::string(&vec![rng.u8(..); rng.usize(..200)]),
            3 => Value::symbol(b"P", &[rng.u8(..)]),
            _ => Value::cons(
                rng.choice(&values).unwrap().clone(),
                rng.choice(&values).unwrap().clone(),
            ),
        });
    }
    values.push((0..200_000).fold(Value::NIL, |deep, _| Value::cons(deep.clone(), deep)));
    for value in values {
        assert!(Reader::new(&bytes(&value)).get() == Ok(value));
    }
}

#[test]
fn a_value_has_only_one_encoding() {
    for (what, steps) in [
        ("4/2", &b"\x04\x01\x04\x01\x02"[..]),
        ("2/4", b"\x04\x01\x02\x01\x04"),
        ("1/-2", b"\x04\x01\x01\x01\xfe"),
        ("#c(1 0)", b"\x05\x01\x01\x01\x01\x01\x00\x01\x01"),
        ("an integer with a spare byte", b"\x03\x02\x01\x00"),
        ("an integer with no bytes", b"\x03\x00"),
        ("a count with a spare byte", b"\x07\x81\x00a"),
        ("a NIL that claims the package ACL2", b"\x08\x04ACL2\x03NIL"),
        ("NIL as any other symbol", b"\x08\x0bCOMMON-LISP\x03NIL"),
        ("a CAR that claims the package ACL2", b"\x08\x04ACL2\x03CAR"),
        ("a cons made twice", b"\x02\x01\x09\x02\x01\x09\x09"),
        ("a value left on the stack", b"\x01\x02"),
    ] {
        assert_eq!(constant_fault(steps), NOT_CANONICAL, "{what}");
    }
}

#[test]
fn malformed_values() {
    let power = |bits: u32| bytes(&(BigInt::from(1) << bits));
    let large_fraction = "a number in it has more than 131072 bits";
    for (steps, expected) in [
        (vec![], "a value lacks a part"),
        (vec![1, 9], "a value lacks a part"),
        (vec![10, 0], "a value lacks a part"),
        (vec![11], "11 is no kind of Step"),
        (vec![4, 1, 1, 1, 0], "a fraction has the denominator 0"),
        ([vec![4, 1, 1], power(1 << 17)].concat(), large_fraction),
        (
            [vec![4], power(1 << 17), vec![1, 3]].concat(),
            large_fraction,
        ),
        ([vec![3], power((1 << 21) - 1)].concat(), "none"),
        (
            [vec![3], power(1 << 21)].concat(),
            "a number in it has more than 2097152 bits",
        ),
        (vec![10, 128, 128, 128, 128, 16], "a number is too large"),
        (
            [vec![7], vec![255; 9], vec![1]].concat(),
            "a number is too large",
        ),
        (
            [vec![7], vec![255; 8], vec![127]].concat(),
            "it is cut short",
        ),
    ] {
        assert_eq!(constant_fault(&steps), expected);
    }
    assert_eq!(
        constant_fault(&bytes(&Value::Foreign(0))),
        "a value lacks a part"
    );
}

#[test]
fn malformed_definitions() {
    let clique = |name: &[u8], memoized| {
        [b"glassbox\x01D\x01\x04ACL2", name, b"\x00\x00", &[memoized]].concat()
    };
    assert_eq!(fault::<StoredClique>(&clique(b"\x01F", 1)), "none");
    assert_eq!(fault::<StoredClique>(&clique(b"\x01F", 2)), NOT_CANONICAL);
    assert_eq!(fault::<StoredClique>(&clique(b"\x03CAR", 0)), NOT_CANONICAL);
    assert_eq!(
        fault::<StoredClique>(&clique(b"\x01T", 0)),
        "T is used as a name"
    );
    assert_eq!(
        Reader::new(&[7])
            .get::<StoredNode>()
            .err()
            .unwrap()
            .to_string(),
        "7 is no kind of StoredNode"
    );
}

#[test]
fn malformed_objects() {
    let good = Evidence::Bdd {
        order: vec![1, 0],
        care: vec![0],
    }
    .encode();
    assert_eq!(good, b"glassbox\x01E\x01\x02\x01\x00\x01\x00");
    assert_eq!(fault::<Evidence>(&good), "none");
    assert_eq!(
        fault::<Evidence>(&[&good[..], &[0]].concat()),
        NOT_CANONICAL
    );
    assert_eq!(fault::<Certificate>(&good), "it is another kind of object");
    assert_eq!(
        fault::<Evidence>(b"glassbox\x03E"),
        "it has format version 3, which this release does not read"
    );
    assert_eq!(
        fault::<Evidence>(b"glassbox\x01E\x63"),
        "99 is no kind of Evidence"
    );
    (0..9).for_each(|end| {
        assert_eq!(
            fault::<Evidence>(&good[..end]),
            "it is not a glassbox object"
        )
    });
    (10..good.len()).for_each(|end| assert_eq!(fault::<Evidence>(&good[..end]), "it is cut short"));
}

#[test]
fn nesting_is_limited() {
    let cuts = [&b"glassbox\x01E"[..], &[5, 0].repeat(1_000_000)].concat();
    let fault = glassbox_kernel::on_deep_stack(|| fault::<Evidence>(&cuts));
    assert_eq!(fault.unwrap(), "it nests more than 10000 deep");
    let leaf = || Box::new(Evidence::Table { order: Vec::new() });
    let wide = Evidence::Split {
        gates: Vec::new(),
        cases: vec![(true.into(), leaf()); 20_000],
        rest: leaf(),
    };
    assert_eq!(
        Evidence::decode(&wide.encode(), &Budget::default()),
        Ok(wide)
    );
}

#[test]
fn decoding_stops_at_a_limit() {
    let (large, budget) = (
        Pack(vec![vec![0; 2 << 20]]).encode(),
        Budget::default().part(None, None),
    );
    assert!(Pack::decode(&large, &budget).is_ok());
    budget.cancel();
    assert_eq!(
        Pack::decode(&large, &budget).err(),
        Some(Malformed::Halted(Halt::Cancelled))
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_beyond_the_memory_limit_is_not_read() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1 << 32).unwrap();
    let fault = Store::open(file.path(), &Budget::default().part(None, Some(1 << 31)))
        .err()
        .unwrap();
    assert!(matches!(fault, Unreadable::Halted(Halt::Memory)));
    assert_eq!(fault.to_string(), "the memory limit was reached");
}

#[test]
fn an_address_is_the_blake3_hash_in_hexadecimal() {
    let empty = "af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262";
    assert_eq!(
        (Address::of(b"").to_string(), empty.parse()),
        (empty.into(), Ok(Address::of(b"")))
    );
    assert!(
        empty[1..].parse::<Address>().is_err()
            && empty.replace('a', "/").parse::<Address>().is_err()
    );
}
