(in-package "ACL2")
(defmacro claim (name formula) `(defthm ,name (implies (unsigned-byte-p 4 x) ,formula) :rule-classes nil))

(encapsulate ()
  (local (defun step-size () 1))
  (local (defun next (x) (+ x (step-size))))
  (local (claim yes-local (equal (next x) (+ 1 x)))))
(defun step-size () 2)
(defun next (x) (+ x (step-size)))
(claim no-local-lingers (equal (next x) (+ 1 x)))

(defun undone (x) x)
(claim yes-before-undoing (equal (undone x) x))
(ubt! 'undone)
(defun undone (x) (- x))
(claim no-undoing-is-missed (equal (undone x) x))

(defun inner (x) x)
(defun outer (x) (inner x))
(claim yes-before-redefinition (equal (outer x) x))
(set-ld-redefinition-action '(:doit . :overwrite) state)
(defun inner (x) (+ 1 x))
(set-ld-redefinition-action nil state)
(claim no-redefinition-is-missed (equal (outer x) x))

(encapsulate (((mix *) => *))
  (local (defun mix (x) x))
  (local (claim yes-of-the-witness (equal (mix x) x))))
(claim open-the-witness-stays (equal (mix x) x))

(defstub width () t)
(defun eight () (declare (xargs :guard t)) 8)
(defattach width eight)
(claim open-an-attachment-counts (equal (width) 8))

(defchoose root (y) (x) (equal (* y y) x))
(claim open-a-choice-is-known (equal (root (* x x)) x))

; Neither is tried, nor believed.
(skip-proofs (claim skipped (equal (next x) x)))
(defaxiom assumed (equal (next 0) 7) :rule-classes nil)
(claim no-a-skipped-proof-counts (equal (next x) x))

; What ACL2 would choose depends on a proof that fails.
(make-event '(:or (progn (defun chosen () 1) (defthm tried (equal (chosen) 2) :rule-classes nil))
                  (defun chosen () 2)))
(claim yes-the-second-alternative (equal (chosen) 2))
(make-event (mv-let (failed value state)
              (thm (equal 1 2))
              (declare (ignore value))
              (value `(defun failed () ,(and failed t)))))
(claim yes-the-trial-failed (failed))
