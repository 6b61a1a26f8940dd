//! The terms that the kernel executes on its own account, to learn where a rule's side condition holds.

use crate::Term;
use crate::law::read_statement;
use std::sync::LazyLock;

/// The variables are numbered in order of first appearance.
fn read(text: &str) -> Term {
    read_statement(&format!("(implies t {text})")).conclusion
}

pub(crate) static EQUAL: LazyLock<Term> = LazyLock::new(|| read("(equal x y)"));
pub(crate) static LESS: LazyLock<Term> = LazyLock::new(|| read("(< x y)"));
pub(crate) static NOT_LESS: LazyLock<Term> = LazyLock::new(|| read("(not (< x y))"));
pub(crate) static INTEGER: LazyLock<Term> = LazyLock::new(|| read("(integerp x)"));

/// Whether `y` is smaller than `x`: the car or the cdr of a cons, or an integer that is nearer to 0.
///
/// No chain of smaller values goes on for ever. A step from a cons loses a cons, and a step from an integer stays
/// among the integers and lessens the magnitude. The type tests matter: `(cdr nil)` is `nil`, and fractions halve
/// without end.
pub(crate) static SMALLER: LazyLock<Term> = LazyLock::new(|| {
    read(
        "(if (consp x)
             (if (equal y (cdr x)) t (equal y (car x)))
           (and (integerp x)
                (integerp y)
                (if (< x 0)
                    (and (< x y) (< y (- x)))
                  (and (< y x) (< (- x) y)))))",
    )
});
