//! Each law holds on values of every type. `scripts/audit.py` has ACL2 prove them too.

use crate::lisp::run;
use crate::random::any_value;
use glassbox_kernel::*;

#[test]
fn each_law_holds_wherever_its_hypothesis_does() {
    let mut random = fastrand::Rng::with_seed(1);
    for (index, name) in (0..).zip(law_names()) {
        let law = law(index).unwrap();
        assert_eq!(law.name, name);
        let mut met = 0;
        for round in 0..20_000 {
            let mut value = |_| match round % 3 {
                0 => any_value(&mut random, 1),
                1 => Value::integer(random.i8(-2..5)),
                _ => Value::cons(any_value(&mut random, 0), Value::NIL),
            };
            let values: Vec<Value> = (0..law.statement.variables.len()).map(&mut value).collect();
            if run(&law.statement.hypothesis, &values).is_ok_and(|holds| !holds.is_nil()) {
                assert!(
                    matches!(
                        run(&law.statement.conclusion, &values),
                        Ok(Value::Boolean(true)) | Err(Halt::Size)
                    ),
                    "{name} on {values:?}"
                );
                met += 1;
            }
            if met == 60 {
                break;
            }
        }
        assert!(met >= 20, "{name} was tried only {met} times");
    }
    assert!(law(law_names().count() as u32).is_none());
}
