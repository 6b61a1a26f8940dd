; Hints for frontend/prelude/acl2-numbers.lisp.

; ACL2 divides first and then rounds. These facts are proved before arithmetic-5 hides those definitions.
(defthm divides-first
  (let ((q (* x (/ y))))
    (and (equal (floor x y) (floor q 1))
         (equal (ceiling x y) (ceiling q 1))
         (equal (truncate x y) (truncate q 1))
         (equal (round x y) (round q 1))))
  :rule-classes nil
  :hints (("Goal" :in-theory (e/d (round) (nonnegative-integer-quotient)))))

(defthm complex-rounds-to-zero
  (implies (not (rationalp q)) (and (equal (floor q 1) 0) (equal (ceiling q 1) 0) (equal (truncate q 1) 0))))

(encapsulate ()
  (local (include-book "arithmetic/top" :dir :system))
  (defthm ceiling-by-floor (equal (ceiling x y) (- (floor (- x) y)))
    :rule-classes nil
    :hints (("Goal" :cases ((rationalp (* x (/ y)))))))
  (defthm truncate-by-floor
    (equal (truncate x y) (if (< (* x (/ y)) 0) (- (floor (- x) y)) (floor x y)))
    :rule-classes nil
    :hints (("Goal" :cases ((rationalp (* x (/ y)))))))
  (defthm compares-scaled
    (implies (and (rationalp e) (rationalp y) (< 0 y))
             (and (equal (equal (* 2 e) y) (equal (* 2 (* e (/ y))) 1))
                  (equal (< y (* 2 e)) (< 1 (* 2 (* e (/ y)))))))
    :rule-classes nil
    :hints (("Goal" :in-theory (disable <-*-right-cancel right-cancellation-for-*)
                    :use ((:instance <-*-right-cancel (x y) (y (* 2 e)) (z (/ y)))
                          (:instance right-cancellation-for-* (x (* 2 e)) (z (/ y)))))))
  (defthm twice-an-integer (implies (integerp h) (integerp (* 2 h))) :rule-classes nil))

(include-book "arithmetic-5/top" :dir :system)

(audit evenp oddp :hints (("Goal" :use (:instance twice-an-integer (h (* 1/2 x))))))
(audit ceiling :hints (("Goal" :use ceiling-by-floor :in-theory '(our-ceiling))))
(audit truncate
  :hints (("Goal" :in-theory (disable truncate ceiling)
                  :use (truncate-by-floor divides-first (:instance divides-first (x (- x)))
                        (:instance ceiling-by-floor (x (* x (/ y))) (y 1))))))

(audit round
  :lemmas ((defthm remainder-scaled
             (implies (and (rationalp x) (rationalp y) (< 0 y))
                      (and (rationalp (mod x y)) (equal (* (mod x y) (/ y)) (mod (* x (/ y)) 1))))
             :rule-classes nil
             :hints (("Goal" :in-theory (enable mod))))
           (defthm nearest-divides-first
             (implies (and (rationalp x) (rationalp y) (< 0 y))
                      (equal (glassbox-nearest x y) (glassbox-nearest (* x (/ y)) 1)))
             :rule-classes nil
             :hints (("Goal" :in-theory (union-theories '(glassbox-nearest) (theory 'minimal-theory))
                             :use (divides-first remainder-scaled (:instance compares-scaled (e (mod x y)))))))
           (defthm ceiling-of-fraction
             (implies (and (rationalp q) (not (integerp q))) (equal (ceiling q 1) (+ 1 (floor q 1))))
             :hints (("Goal" :use (:instance ceiling-by-floor (x q) (y 1)) :in-theory (disable ceiling))))
           (defthm parity-alternates
             (implies (integerp n)
                      (and (equal (logbitp 0 n) (not (integerp (* n 1/2))))
                           (equal (integerp (* (+ 1 n) 1/2)) (not (integerp (* n 1/2))))))
             :rule-classes nil)
           (defthm floor-of-integer (implies (integerp q) (equal (floor q 1) q)) :rule-classes nil)
           (defthm rounds-rational
             (implies (rationalp q) (equal (glassbox-nearest q 1) (round q 1)))
             :hints (("Goal" :use (floor-of-integer (:instance parity-alternates (n (floor q 1))))
                             :in-theory (union-theories '(glassbox-nearest round ceiling-of-fraction |(* x (- y))|)
                                                        (set-difference-theories (theory 'ground-zero)
                                                                                 '(floor ceiling logbitp))))))
           (defthm rounds-complex
             (implies (and (acl2-numberp q) (not (rationalp q)))
                      (equal (round q 1) (cond ((< 1/2 q) 1) ((< q -1/2) -1) (t 0))))
             :hints (("Goal" :in-theory (e/d (round) (ceiling))))))
  :hints (("Goal" :in-theory (disable round glassbox-nearest floor ceiling truncate)
                  :use (divides-first nearest-divides-first (:instance nearest-divides-first (x (- x)) (y (- y)))))))

(audit binary-logeqv :hints (("Goal" :in-theory (enable logxor logeqv lognot))))
