(in-package "ACL2")
(include-book "std/util/define" :dir :system)
(include-book "ihs/basic-definitions" :dir :system)
(defmacro claim (name formula) `(defthm ,name (implies (and (unsigned-byte-p 4 x) (unsigned-byte-p 4 y)) ,formula) :rule-classes nil))

(defun-inline mixed (x y)
  (declare (type (unsigned-byte 4) x y) (xargs :verify-guards nil))
  (let* ((x (logxor x y)) (y (the (unsigned-byte 4) (logand x y))))
    (mbe :logic (or (and (< x y) x) y) :exec y)))
(claim lets (<= (mixed x y) y))

(define split ((x natp))
  :verify-guards nil
  (b* (((when (>= x 16)) (mv (raise "too large") 0)))
    (mv (logtail 2 x) (loghead 2 x))))
(claim values (mv-let (high low) (split x) (equal (logapp 2 low high) x)))

(mutual-recursion
 (defun odd-p (n) (if (zp n) nil (even-p (1- n))))
 (defun even-p (n) (cond ((zp n) t) (t (odd-p (1- n))))))
(claim cliques (iff (even-p x) (evenp x)))

(claim members (member x (list y x)))

(defun down (n) (if (zp n) 0 (+ 1 (down (- n 1)))))
(claim differences (equal (down x) x))

(defun kind (x) (case (logand x 3) (0 :zero) ((1 2) (list 1 2)) (otherwise (- 3))))
(claim cases (kind x))
