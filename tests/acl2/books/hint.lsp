(include-book "bridge/hint" :ttags :all)
(defmacro claim (name formula &rest hints) `(defthm ,name ,formula :rule-classes nil :hints ,(or hints '((glassbox-hint)))))

(claim yes-true (implies (unsigned-byte-p 8 x) (equal (logand x 255) x)))
(claim no-false (implies (unsigned-byte-p 8 x) (not (equal x 200))))
(claim no-uncovered (implies (unsigned-byte-p 8 x) (< x 2)) (glassbox-hint :g-bindings '((x (:g-integer 0 1)))))
(claim no-side-goals (implies (unsigned-byte-p 8 x) (< x 2)) (glassbox-hint :test-side-goals t))
(claim yes-vacuous (implies (and (unsigned-byte-p 8 x) (equal (logand (* x x) 3) 2)) (equal x 1)))
(claim yes-in-subgoals
       (implies (and (unsigned-byte-p 8 x) (unsigned-byte-p 8 y)) (equal (logxor (logxor x y) y) x))
       ("Goal" :cases ((< x y)) :in-theory (disable logxor))
       (and stable-under-simplificationp (glassbox-hint)))

; The store has a certificate of the first, which is not one of the second.
(encapsulate ()
  (local (defun twice (x) (+ x x)))
  (local (claim twice-shifts (implies (unsigned-byte-p 8 x) (equal (twice x) (ash x 1))))))
(defun twice (x) (* x x))
(claim no-other-clause (implies (unsigned-byte-p 8 x) (equal (twice x) (ash x 1))))

(defstub width () t)
(defun eight () (declare (xargs :guard t)) 8)
(defattach width eight)
(claim no-attachment (equal (width) 8))

(set-glassbox-flags "--no-such-flag")
(claim no-wrong-flag (implies (unsigned-byte-p 8 x) (equal (logior x x) x)))
(set-glassbox-flags "--store" "other store")
(claim yes-other-store (implies (unsigned-byte-p 8 x) (equal (logior x x) x)))

; ACL2 has shown that WALK terminates only for the local witness, so no lemma may say that it returns.
(encapsulate (((down *) => *))
  (local (defun down (x) (cdr x)))
  (defun walk (x) (if (consp x) (walk (down x)) t)))
(defthm walk-is-walk (equal (walk x) (walk x)) :rule-classes nil)
(defthm no-by-termination (equal (car (cons (walk x) y)) (walk x))
  :rule-classes nil :hints ((glassbox-hint :lemmas '(walk-is-walk))))
