; The kernel's laws: theorems of ACL2, by which a call of a primitive may be rewritten, or which may be stated as facts.
; A certificate names a law by its position, so this list only grows at its end. `+`, `*` and the bitwise operations take
; two arguments here, and `-` and `/` take one. The prover picks the variables that a left side does not bind.

; Lists and other types

(defthm equal-of-conses
  (implies (and (consp x) (consp y))
           (equal (equal x y) (and (equal (car x) (car y)) (equal (cdr x) (cdr y))))))

(defthm equal-commutes
  (implies t (equal (equal x y) (equal y x))))

(defthm len-by-cdr
  (implies t (equal (len x) (if (consp x) (+ 1 (len (cdr x))) 0))))

(defthm char-code-of-other
  (implies (not (characterp x)) (equal (char-code x) 0)))

(defthm symbol-name-of-other
  (implies (not (symbolp x)) (equal (symbol-name x) (symbol-name 0))))

(defthm symbol-package-name-of-other
  (implies (not (symbolp x)) (equal (symbol-package-name x) (symbol-package-name 0))))

(defthm coerce-of-number
  (implies (integerp x) (equal (coerce x y) (coerce 0 y))))

(defthm numerator-of-integer
  (implies (integerp x) (equal (numerator x) x)))

(defthm denominator-of-integer
  (implies (integerp x) (equal (denominator x) 1)))

(defthm realpart-of-rational
  (implies (rationalp x) (equal (realpart x) x)))

(defthm imagpart-of-rational
  (implies (rationalp x) (equal (imagpart x) 0)))

; Sums and products

(defthm add-commutes
  (implies t (equal (+ x y) (+ y x))))

(defthm add-of-negation
  (implies (and (integerp x) (integerp z) (equal y (- z)))
           (equal (+ x y) (lognot (+ (lognot x) z)))))

(defthm multiply-commutes
  (implies t (equal (* x y) (* y x))))

(defthm multiply-by-zero
  (implies t (equal (* x 0) 0)))

(defthm multiply-by-negation
  (implies t (equal (* x y) (- (* x (- y))))))

(defthm multiply-by-power-of-two
  (implies (and (integerp x) (integerp k) (< -1 k) (equal y (ash 1 k)))
           (equal (* x y) (ash x k))))

(defthm multiply-by-sum
  (implies t (equal (* x y) (+ (* x (+ y (- c))) (* x c)))))

(defthm multiply-by-halves
  (implies (and (integerp x) (integerp y) (integerp k) (< -1 k))
           (equal (* x y) (+ (* x (logand y (lognot (ash -1 k)))) (ash (* x (ash y (- k))) k)))))

(defthm multiply-by-bit
  (implies (and (integerp x) (integerp y) (< -1 y) (< y 2))
           (equal (* x y) (if (equal y 0) 0 x))))

(defthm multiply-by-sign-and-rest
  (implies (and (integerp x) (integerp y) (integerp k) (< -1 k) (not (< y (ash -1 k))) (< y (ash 1 k)))
           (equal (* x y) (+ (* x (logand y (lognot (ash -1 k)))) (- (ash (if (< y 0) x 0) k))))))

(defthm expt-of-power-of-two
  (implies (and (integerp n) (< -1 n) (integerp k) (< -1 k) (equal x (ash 1 k)))
           (equal (expt x n) (ash 1 (* n k)))))

(defthm expt-by-squaring
  (implies (and (integerp n) (< 0 n))
           (equal (expt x n)
                  (if (logbitp 0 n) (* x (expt x (+ n -1))) (* (expt x (ash n -1)) (expt x (ash n -1)))))))

(defthm expt-by-zero
  (implies t (equal (expt x 0) 1)))

; Shifts, by one bit of the distance at a time

(defthm ash-by-sign
  (implies (and (integerp n) (integerp j) (< -1 j) (integerp k) (< -1 k) (not (< n (ash -1 j))) (< n (ash 1 k)))
           (equal (ash x n) (if (< n 0) (ash x (logior n (ash -1 j))) (ash x (logand n (lognot (ash -1 k))))))))

(defthm ash-by-natural
  (implies (and (integerp n) (< -1 n) (integerp k) (< -1 k))
           (equal (ash x n) (ash (if (logbitp k n) (ash x (ash 1 k)) x) (logand n (lognot (ash 1 k)))))))

(defthm ash-by-negative
  (implies (and (integerp n) (< n 0) (integerp k) (< -1 k))
           (equal (ash x n) (ash (if (logbitp k n) x (ash x (ash -1 k))) (logior n (ash 1 k))))))

(defthm ash-by-negation
  (implies (and (integerp m) (< -1 m) (equal n (- m)) (integerp k) (< -1 k))
           (equal (ash x n) (ash (if (logbitp k m) (ash x (ash -1 k)) x) (- (logand m (lognot (ash 1 k))))))))

(defthm logbitp-by-shift
  (implies t (equal (logbitp n x) (logbitp 0 (ash x (- (if (integerp n) (if (< n 0) 0 (floor n 1)) 0)))))))

; Counting bits

(defthm logcount-by-sign
  (implies t (equal (logcount x) (logcount (if (< x 0) (lognot x) x)))))

(defthm logcount-of-bit
  (implies (and (integerp x) (< -1 x) (< x 2)) (equal (logcount x) x)))

(defthm logcount-by-halves
  (implies (and (integerp x) (< -1 x) (integerp k) (< -1 k))
           (equal (logcount x) (+ (logcount (logand x (lognot (ash -1 k)))) (logcount (ash x (- k)))))))

(defthm integer-length-by-sign
  (implies t (equal (integer-length x) (integer-length (if (< x 0) (lognot x) x)))))

(defthm integer-length-of-bit
  (implies (and (integerp x) (< -1 x) (< x 2)) (equal (integer-length x) x)))

(defthm integer-length-by-halves
  (implies (and (integerp x) (< -1 x) (integerp k) (< -1 k))
           (equal (integer-length x)
                  (if (equal (ash x (- k)) 0)
                      (integer-length (logand x (lognot (ash -1 k))))
                    (+ k (integer-length (ash x (- k))))))))

; Division, by one bit of the dividend at a time

(defthm floor-by-power-of-two
  (implies (and (integerp x) (integerp k) (< -1 k) (equal y (ash 1 k)))
           (equal (floor x y) (ash x (- k)))))

(defthm mod-by-power-of-two
  (implies (and (integerp x) (integerp k) (< -1 k) (equal y (ash 1 k)))
           (equal (mod x y) (logand x (+ y -1)))))

(defthm floor-by-sign
  (implies (and (integerp x) (integerp y))
           (equal (floor x y)
                  (if (< 0 (if (< y 0) (- y) y)) (floor (if (< y 0) (- x) x) (if (< y 0) (- y) y)) 0))))

(defthm mod-by-sign
  (implies (and (integerp x) (integerp y))
           (equal (mod x y)
                  (if (< 0 (if (< y 0) (- y) y))
                      (if (< y 0)
                          (- (mod (if (< y 0) (- x) x) (if (< y 0) (- y) y)))
                        (mod (if (< y 0) (- x) x) (if (< y 0) (- y) y)))
                    x))))

(defthm floor-of-small
  (implies (and (integerp x) (integerp y) (< 0 y) (< -2 x) (< x y))
           (equal (floor x y) (if (< x 0) -1 0))))

(defthm mod-of-small
  (implies (and (integerp x) (integerp y) (< 0 y) (< -2 x) (< x y))
           (equal (mod x y) (if (< x 0) (+ y -1) x))))

(defthm floor-of-sign
  (implies (and (integerp x) (integerp y) (< 0 y) (< -2 x) (< x 1))
           (equal (floor x y) x)))

(defthm mod-of-sign
  (implies (and (integerp x) (integerp y) (< 0 y) (< -2 x) (< x 1))
           (equal (mod x y) (if (< x 0) (+ y -1) 0))))

(defthm floor-by-last-bit
  (implies (and (integerp x) (integerp y) (< 0 y))
           (equal (floor x y)
                  (+ (ash (floor (ash x -1) y) 1)
                     (if (< (+ (ash (mod (ash x -1) y) 1) (logand x 1)) y) 0 1)))))

(defthm mod-by-last-bit
  (implies (and (integerp x) (integerp y) (< 0 y) (integerp k) (< -1 k) (not (< (ash 1 k) y)))
           (equal (mod x y)
                  (logand (if (< (+ (ash (mod (ash x -1) y) 1) (logand x 1)) y)
                              (+ (ash (mod (ash x -1) y) 1) (logand x 1))
                            (+ (+ (ash (mod (ash x -1) y) 1) (logand x 1)) (- y)))
                          (lognot (ash -1 k))))))

; Fractions. One is an integer times a constant, left as an application; d clears the denominators.

(defthm multiply-constant-factor
  (implies t (equal (* (* x c) y) (* x (* c y)))))

(defthm multiply-other-factor
  (implies t (equal (* (* x c) y) (* (* x y) c))))

(defthm negate-product
  (implies t (equal (- (* x c)) (* x (- c)))))

(defthm add-scaled
  (implies (and (integerp d) (< 0 d)) (equal (+ x y) (* (+ (* x d) (* y d)) (/ d)))))

(defthm less-scaled
  (implies (and (rationalp x) (rationalp y) (integerp d) (< 0 d)) (equal (< x y) (< (* x d) (* y d)))))

(defthm equal-scaled
  (implies (and (rationalp x) (integerp d) (< 0 d))
           (equal (equal x y) (and (rationalp y) (equal (* x d) (* y d))))))

(defthm floor-scaled
  (implies (and (integerp d) (< 0 d)) (equal (floor x y) (floor (* x d) (* y d)))))

(defthm mod-scaled
  (implies (and (integerp d) (< 0 d)) (equal (mod x y) (* (mod (* x d) (* y d)) (/ d)))))

(defthm integerp-scaled
  (implies (and (rationalp x) (integerp d) (< 0 d)) (equal (integerp x) (equal (mod (* x d) d) 0))))

(defthm rationalp-of-product
  (implies (and (rationalp x) (rationalp c)) (equal (rationalp (* x c)) t)))

(defthm complex-rationalp-of-rational
  (implies (rationalp x) (equal (complex-rationalp x) nil)))

(defthm acl2-numberp-of-product
  (implies t (equal (acl2-numberp (* x c)) t)))

(defthm consp-of-product
  (implies t (equal (consp (* x c)) nil)))

(defthm characterp-of-product
  (implies t (equal (characterp (* x c)) nil)))

(defthm stringp-of-product
  (implies t (equal (stringp (* x c)) nil)))

(defthm symbolp-of-product
  (implies t (equal (symbolp (* x c)) nil)))

(defthm logand-of-fractions
  (implies t (equal (logand x y) (logand (if (integerp x) (floor x 1) 0) (if (integerp y) (floor y 1) 0)))))

(defthm logior-of-fractions
  (implies t (equal (logior x y) (logior (if (integerp x) (floor x 1) 0) (if (integerp y) (floor y 1) 0)))))

(defthm logxor-of-fractions
  (implies t (equal (logxor x y) (logxor (if (integerp x) (floor x 1) 0) (if (integerp y) (floor y 1) 0)))))

(defthm ash-of-fractions
  (implies t (equal (ash x y) (ash (if (integerp x) (floor x 1) 0) (if (integerp y) (floor y 1) 0)))))

(defthm lognot-of-fraction
  (implies t (equal (lognot x) (lognot (if (integerp x) (floor x 1) 0)))))

(defthm logcount-of-fraction
  (implies t (equal (logcount x) (logcount (if (integerp x) (floor x 1) 0)))))

(defthm integer-length-of-fraction
  (implies t (equal (integer-length x) (integer-length (if (integerp x) (floor x 1) 0)))))

(defthm expt-by-fraction
  (implies t (equal (expt x y) (expt x (if (integerp y) (floor y 1) 0)))))

(defthm code-char-by-range
  (implies (integerp x)
           (equal (code-char x) (if (and (< -1 x) (< x 256)) (code-char (logand x 255)) (code-char 0)))))

; The laws from here on are for objects whose type is not certain. Most are stated as facts, and rewrite nothing.

; Equality and types

(defthm equal-is-transitive
  (implies (and (equal x y) (equal y z)) (equal x z)))

(defthm types-are-disjoint
  (implies t
           (if (acl2-numberp x)
               (and (not (consp x)) (not (characterp x)) (not (stringp x)) (not (symbolp x))
                    (if (rationalp x) (not (complex-rationalp x)) (and (complex-rationalp x) (not (integerp x)))))
             (and (not (integerp x)) (not (rationalp x)) (not (complex-rationalp x))
                  (if (consp x)
                      (and (not (characterp x)) (not (stringp x)) (not (symbolp x)))
                    (if (characterp x)
                        (and (not (stringp x)) (not (symbolp x)))
                      (not (and (stringp x) (symbolp x)))))))))

(defthm cons-of-parts
  (implies (consp x) (equal x (cons (car x) (cdr x)))))

(defthm car-of-atom
  (implies (not (consp x)) (equal (car x) nil)))

(defthm cdr-of-atom
  (implies (not (consp x)) (equal (cdr x) nil)))

; The types of results

(defthm type-of-sum
  (implies t (if (and (integerp x) (integerp y)) (integerp (+ x y)) (acl2-numberp (+ x y)))))

(defthm type-of-product
  (implies t (if (and (integerp x) (integerp y)) (integerp (* x y)) (acl2-numberp (* x y)))))

(defthm type-of-negation
  (implies t (if (integerp x) (integerp (- x)) (acl2-numberp (- x)))))

(defthm type-of-power
  (implies (and (integerp x) (integerp n) (not (< n 0)))
           (and (integerp (expt x n)) (if (< 0 x) (< 0 (expt x n)) t))))

(defthm type-of-len
  (implies t (and (integerp (len x)) (not (< (len x) 0)))))

(defthm type-of-logcount
  (implies t (and (integerp (logcount x)) (not (< (logcount x) 0)))))

(defthm type-of-integer-length
  (implies t (and (integerp (integer-length x)) (not (< (integer-length x) 0)))))

(defthm type-of-logand
  (implies t (integerp (logand x y))))

(defthm type-of-logior
  (implies t (integerp (logior x y))))

(defthm type-of-logxor
  (implies t (integerp (logxor x y))))

(defthm type-of-ash
  (implies t (integerp (ash x y))))

; Unbounded integers

(defthm integers-are-ordered
  (implies (and (integerp x) (integerp y)) (if (< x y) t (if (< y x) t (equal x y)))))

(defthm quotient-and-remainder
  (implies (and (integerp x) (integerp y) (not (equal y 0)))
           (and (integerp (floor x y))
                (integerp (mod x y))
                (equal x (+ (* y (floor x y)) (mod x y)))
                (if (< 0 y)
                    (and (not (< (mod x y) 0)) (< (mod x y) y))
                  (and (not (< 0 (mod x y))) (< y (mod x y)))))))

(defthm product-of-naturals
  (implies (and (integerp x) (integerp y) (not (< x 0)) (not (< y 0))) (not (< (* x y) 0))))

(defthm lognot-by-negation
  (implies t (equal (lognot x) (if (integerp x) (+ -1 (- x)) -1))))

(defthm expt-by-one-less
  (implies (and (integerp n) (< 0 n)) (equal (expt x n) (* x (expt x (+ -1 n))))))

; The low bits of unbounded integers

(defthm logand-commutes
  (implies t (equal (logand x y) (logand y x))))

(defthm logior-commutes
  (implies t (equal (logior x y) (logior y x))))

(defthm logxor-commutes
  (implies t (equal (logxor x y) (logxor y x))))

(defthm logand-with-zero
  (implies t (equal (logand x 0) 0)))

(defthm logand-by-bit
  (implies (and (integerp k) (< -1 k))
           (equal (logand x y)
                  (logior (logand x (logand y (lognot (ash 1 k))))
                          (if (and (logbitp k y) (logbitp k x)) (ash 1 k) 0)))))

(defthm bit-of-other
  (implies (not (integerp x)) (not (logbitp k x))))

(defthm bit-of-logand
  (implies t (equal (logbitp k (logand x y)) (and (logbitp k x) (logbitp k y)))))

(defthm bit-of-logior
  (implies t (equal (logbitp k (logior x y)) (if (logbitp k x) t (logbitp k y)))))

(defthm bit-of-logxor
  (implies t (equal (logbitp k (logxor x y)) (not (equal (logbitp k x) (logbitp k y))))))

(defthm bit-of-lognot
  (implies t (equal (logbitp k (lognot x)) (not (logbitp k x)))))

(defthm bit-of-ash
  (implies (and (integerp k) (< -1 k) (integerp n))
           (equal (logbitp k (ash x n)) (if (< k n) nil (logbitp (+ k (- n)) x)))))

(defthm bit-of-sum
  (implies (and (integerp k) (< -1 k) (integerp x) (integerp y))
           (equal (logbitp k (+ x y))
                  (logbitp k (+ (logand x (lognot (ash -2 k))) (logand y (lognot (ash -2 k))))))))

(defthm bit-of-product
  (implies (and (integerp k) (< -1 k) (integerp x) (integerp y))
           (equal (logbitp k (* x y))
                  (logbitp k (* (logand x (lognot (ash -2 k))) (logand y (lognot (ash -2 k))))))))

(defthm bit-of-negation
  (implies (and (integerp k) (< -1 k) (integerp x))
           (equal (logbitp k (- x)) (logbitp k (- (logand x (lognot (ash -2 k))))))))

(defthm natural-by-bits
  (implies (and (integerp x) (integerp k) (< -1 k) (not (< x 0)) (< x (ash 1 k)))
           (equal x (logand x (lognot (ash -1 k))))))

(defthm signed-by-bits
  (implies (and (integerp x) (integerp k) (< -1 k) (not (< x (ash -1 k))) (< x (ash 1 k)))
           (equal x (logior (logand x (lognot (ash -1 k))) (if (logbitp k x) (ash -1 k) 0)))))

; Words as arithmetic

(defthm division-by-zero
  (implies (and (integerp x) (equal y 0))
           (and (integerp (floor x y)) (integerp (mod x y)) (equal (floor x y) 0) (equal (mod x y) x))))

(defthm logior-by-logand
  (implies (and (integerp x) (integerp y)) (equal (+ (logior x y) (logand x y)) (+ x y))))

(defthm logxor-by-logand
  (implies (and (integerp x) (integerp y)) (equal (+ (logxor x y) (* 2 (logand x y))) (+ x y))))

(defthm logand-with-ones
  (implies (integerp x) (equal (logand x -1) x)))

(defthm logand-bounds
  (implies (and (integerp x) (integerp y))
           (if (< y 0)
               (and (< (+ x y) (logand x y)) (if (< x 0) (not (< y (logand x y))) t))
             (and (not (< (logand x y) 0)) (not (< y (logand x y)))))))

(defthm bitwise-within-width
  (implies (and (integerp x) (integerp y) (integerp k) (< -1 k)
                (not (< x (ash -1 k))) (< x (ash 1 k)) (not (< y (ash -1 k))) (< y (ash 1 k)))
           (and (not (< (logand x y) (ash -1 k)))
                (< (logior x y) (ash 1 k))
                (not (< (logxor x y) (ash -1 k)))
                (< (logxor x y) (ash 1 k)))))

(defthm logand-by-halves
  (implies (and (integerp x) (integerp y) (integerp k) (< -1 k))
           (equal (logand x y)
                  (+ (* (ash 1 k) (logand (floor x (ash 1 k)) (floor y (ash 1 k))))
                     (logand (mod x (ash 1 k)) (mod y (ash 1 k)))))))

(defthm logbitp-by-division
  (implies (and (integerp k) (< -1 k) (integerp x))
           (equal (logbitp k x) (< 0 (mod (floor x (ash 1 k)) 2)))))

(defthm power-of-two-bounds
  (implies (and (integerp n) (< -1 n)) (< n (ash 1 n))))

(defthm power-of-two-by-parts
  (implies (and (integerp j) (< -1 j) (integerp k) (< -1 k) (equal n (+ j k)))
           (equal (ash 1 n) (* (ash 1 j) (ash 1 k)))))

(defthm integer-length-bounds
  (implies (and (integerp x) (< -1 x))
           (and (< x (ash 1 (integer-length x)))
                (if (< 0 x) (not (< (* 2 x) (ash 1 (integer-length x)))) (equal (integer-length x) 0)))))

(defthm bit-of-far-shift
  (implies (and (integerp k) (< -1 k) (integerp n) (< -1 n) (integerp j) (< -1 j) (< k (ash 1 j)))
           (equal (logbitp k (ash x n))
                  (and (< n (ash 1 j)) (logbitp k (ash x (logand n (lognot (ash -1 j)))))))))
