//! Programs that run on the model of a machine, where most branches are dead.

mod common;

use common::prove;

/// The registers are a sorted alist that leaves out zeros, so its very shape depends on the inputs.
const MACHINE: &str = "
    (defun rd (key regs) (cond ((endp regs) 0) ((equal key (caar regs)) (cdar regs)) (t (rd key (cdr regs)))))
    (defun put-nonzero (key value regs) (if (equal value 0) regs (acons key value regs)))
    (defun wr (key value regs)
      (cond ((or (endp regs) (< key (caar regs))) (put-nonzero key value regs))
            ((equal key (caar regs)) (put-nonzero key value (cdr regs)))
            (t (cons (car regs) (wr key value (cdr regs))))))
    (defun next (regs) (wr 0 (+ 1 (rd 0 regs)) regs))
    (defun execute (op a b regs)
      (case op
        (0 regs)
        (1 (next (wr a (loghead 16 (+ (rd a regs) (rd b regs))) regs)))
        (2 (next (wr a (loghead 16 (* (rd a regs) (rd b regs))) regs)))
        (3 (next (wr a (ash (rd a regs) -1) regs)))
        (4 (next (wr a b regs)))
        (5 (if (evenp (rd a regs)) (wr 0 b regs) (next regs)))
        (6 (if (equal (rd a regs) 0) (wr 0 b regs) (next regs)))
        (otherwise (wr 0 b regs))))
    (defun run (steps code regs)
      (if (zp steps)
          regs
        (let ((word (nth (rd 0 regs) code)))
          (run (- steps 1) code (execute (nth 0 word) (nth 1 word) (nth 2 word) regs)))))
    (defconst *count-ones* '((4 3 1) (6 1 6) (5 1 4) (1 2 3) (3 1 0) (7 0 1) (0 0 0)))
    (defun ones (steps x) (rd 2 (run steps *count-ones* (wr 1 x nil))))";

#[test]
fn a_program_whose_course_depends_on_its_input() {
    let book = format!(
        "{MACHINE}
         (def-gl-thm counts :hyp (unsigned-byte-p 12 x) :concl (equal (ones 62 x) (logcount x)))
         (def-gl-thm too-few-steps :hyp (unsigned-byte-p 12 x) :concl (equal (ones 58 x) (logcount x)))"
    );
    let done = prove(&book, &["--timeout", "120"]);
    done.expect("counts", "proved");
    done.expect("too-few-steps", "refuted");
    assert_eq!(done.row("too-few-steps")["counterexamples"][0]["X"], "4095");
}
