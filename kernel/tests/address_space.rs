//! Under a limit on the address space, work that fits is done, and work that does not is a halt.

#![cfg(target_os = "linux")]

use glassbox_kernel::*;
use std::process::Command;
use std::sync::Mutex;

const GIGABYTE: u64 = 1 << 30;

/// Whether this process has the limit. If not, the test is run again in one that has, and must pass there.
fn is_limited(test: &str, flag: &str) -> bool {
    if std::env::var_os("GLASSBOX_TEST_LIMITED").is_some() {
        assert_eq!(address_space_limit(), Some(GIGABYTE));
        return true;
    }
    let script = format!("ulimit {flag} 1048576 && exec \"$0\" --exact {test}");
    let output = Command::new("sh")
        .args(["-c", &script])
        .arg(std::env::current_exe().unwrap())
        .env("GLASSBOX_TEST_LIMITED", "1")
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    assert!(said.contains("1 passed"), "{output:?}");
    false
}

/// Executes `(f x)`, where `f` calls itself for ever, and not in a tail call.
fn endless_recursion() -> Option<Halt> {
    let symbol = |name: &[u8]| match Value::symbol(b"ACL2", name) {
        Value::Symbol(symbol) => symbol,
        _ => unreachable!(),
    };
    let car_of_call = |callee| {
        Term(vec![
            Node::Variable(0),
            Node::Call(callee, [0].into()),
            Node::Call(Callee::Primitive(Primitive::Car), [1].into()),
        ])
    };
    let definition = Definition {
        name: symbol(b"F"),
        formals: vec![symbol(b"X")],
        body: car_of_call(Callee::Sibling(0)),
        memoized: false,
    };
    let function = Clique::new(vec![definition]).unwrap().function(0).unwrap();
    let term = car_of_call(Callee::Function(function));
    let variables = vec![symbol(b"X")];
    let claim = Statement::new(variables, term.clone(), term, Packages::default()).unwrap();
    let budget = Budget::default();
    let mut interpreter = Interpreter::new(Replay::new(&[]), &[], &claim.packages, &budget);
    interpreter.execute(&claim, &[Shape::Boolean]).err()
}

#[test]
fn the_depth_falls_with_the_stack() {
    if is_limited("the_depth_falls_with_the_stack", "-v") {
        assert_eq!(MAX_DEPTH.get(), 8192);
        assert_eq!(scaled_depth(10_000), 819);
        assert_eq!(on_deep_stack(endless_recursion), Ok(Some(Halt::Depth)));
    }
}

#[test]
fn a_limit_on_data_counts_too() {
    if is_limited("a_limit_on_data_counts_too", "-d") {
        assert_eq!(on_deep_stack(endless_recursion), Ok(Some(Halt::Depth)));
    }
}

#[test]
fn a_stack_that_cannot_be_had_is_a_halt() {
    if is_limited("a_stack_that_cannot_be_had_is_a_halt", "-v") {
        let too_deep = || {
            MAX_DEPTH.raise(200_000).unwrap();
            on_deep_stack(|| ())
        };
        assert_eq!(on_deep_stack(too_deep), Ok(Err(Halt::Memory)));
        assert_eq!(scaled_depth(10_000), 10_000);
    }
}

#[test]
fn helpers_leave_room_for_the_heap() {
    if !is_limited("helpers_leave_room_for_the_heap", "-v") {
        return;
    }
    // The second round shows that the helpers of the first gave their places back.
    for _ in 0..2 {
        let gate = Mutex::new(());
        std::thread::scope(|scope| {
            let closed = gate.lock().unwrap();
            let wait = || drop(gate.lock());
            let helpers: Vec<_> = (0..64).filter_map(|_| spawn_helper(scope, wait)).collect();
            let budget = Budget::default();
            assert_eq!(helpers.len(), 2);
            assert_eq!(budget.reserve(GIGABYTE / 4), Ok(()));
            assert_eq!(budget.reserve(GIGABYTE / 4 * 3), Err(Halt::Memory));
            drop(closed);
            for helper in helpers {
                helper.join().unwrap();
            }
        });
    }
}

#[test]
fn a_deep_stack_is_used_again_only_near_its_start() {
    fn thread_of_nested_work() -> std::thread::ThreadId {
        on_deep_stack(|| std::thread::current().id()).unwrap()
    }
    #[inline(never)]
    fn after_two_megabytes() -> std::thread::ThreadId {
        let mut ballast = [0u8; 2 << 20];
        std::hint::black_box(&mut ballast);
        let thread = thread_of_nested_work();
        std::hint::black_box(&ballast);
        thread
    }
    assert_ne!(thread_of_nested_work(), std::thread::current().id());
    let check = || {
        assert_eq!(thread_of_nested_work(), std::thread::current().id());
        assert_ne!(after_two_megabytes(), std::thread::current().id());
    };
    on_deep_stack(check).unwrap();
}
