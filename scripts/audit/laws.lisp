; Hints for kernel/src/laws.lisp. The two libraries normalize in opposite directions, so each gets a theory.

(deftheory by-hand (disable ash floor mod logand logior lognot logbitp logcount integer-length))
(deftheory by-sums (set-difference-theories (theory 'by-hand) '(logxor)))

(include-book "centaur/bitops/ihsext-basics" :dir :system)
(include-book "centaur/bitops/equal-by-logbitp" :dir :system)
(include-book "arithmetic/top" :dir :system)
(deftheory by-bits (current-theory :here))

(defthm low-bit-and-rest
  (implies (integerp x) (and (bitp (logcar x)) (integerp (logcdr x)) (equal (+ (logcar x) (* 2 (logcdr x))) x)))
  :rule-classes nil
  :hints (("Goal" :use bitops::logcons-destruct :in-theory (e/d (logcons) (bitops::logcons-destruct)))))

(defun bit-induction (k x) (if (zp k) x (bit-induction (- k 1) (logcdr x))))
(defmacro defthm-by-bits (name claim)
  `(defthm ,name ,claim
     :rule-classes nil
     :hints (("Goal" :induct (bit-induction k x)
                     :in-theory (e/d* (ihsext-recursive-redefs) (bitops::logand-with-negated-bitmask)))
             (and stable-under-simplificationp
                  '(:use low-bit-and-rest
                    :in-theory (union-theories '(logcons$inline bfix$inline functional-commutativity-of-minus-*-right)
                                               (theory 'by-hand)))))))

(defthm-by-bits one-bit
  (implies (and (natp k) (integerp x))
           (and (equal (logand x (lognot (ash 1 k))) (if (logbitp k x) (- x (ash 1 k)) x))
                (equal (logior x (ash 1 k)) (if (logbitp k x) x (+ x (ash 1 k)))))))

(defthm-by-bits sign-fills
  (implies (and (natp k) (integerp x) (< x 0) (<= (ash -1 k) x))
           (equal (logior x (ash -1 k)) x)))

(defthm-by-bits logcount-splits
  (implies (and (natp k) (natp x))
           (equal (logcount x) (+ (logcount (loghead k x)) (logcount (logtail k x))))))

(defthm-by-bits short-is-whole
  (implies (and (natp k) (natp x) (equal (logtail k x) 0)) (equal (loghead k x) x)))

(defthm-by-bits long-has-tail
  (implies (and (natp k) (natp x) (not (equal (logtail k x) 0)))
           (equal (integer-length x) (+ k (integer-length (logtail k x))))))

(defthm-by-bits low-bits (implies (natp k) (equal (logand x (lognot (ash -1 k))) (loghead k x))))
(defthm high-bits (implies (natp k) (equal (ash x (- k)) (logtail k x))) :rule-classes nil)
(defthm signs
  (implies (integerp x)
           (and (implies (<= 0 x) (<= 0 (logand x y))) (implies (< x 0) (< (logior x y) 0))))
  :rule-classes nil)

(defthm low-bits-and-one (implies (natp k) (equal (logand x (lognot (ash -2 k))) (loghead (+ 1 k) x)))
  :rule-classes nil
  :hints (("Goal" :use ((:instance low-bits (k (+ 1 k))) (:instance bitops::ash-of-ash (x -1) (sh1 1) (sh2 k)))
                  :in-theory (union-theories '((ash) natp ifix (ifix)) (theory 'minimal-theory)))))
(defthm bit-of-low-bits (implies (natp k) (equal (logbitp k (loghead (+ 1 k) x)) (logbitp k x))) :rule-classes nil)
(defthm-by-bits signed-parts
  (implies (and (natp k) (signed-byte-p (+ 1 k) x))
           (equal (logior (loghead k x) (if (logbitp k x) (ash -1 k) 0)) x)))
(defthm low-bits-of-natural (implies (unsigned-byte-p k x) (equal (loghead k x) x)) :rule-classes nil)
(defthm one-bit-of-logand
  (implies (natp k)
           (equal (logand x y)
                  (logior (logand x (logand y (lognot (ash 1 k))))
                          (if (and (logbitp k y) (logbitp k x)) (ash 1 k) 0))))
  :rule-classes nil
  :hints ((bitops::equal-by-logbitp-hammer)))

(defun two-bits-induction (x y)
  (declare (xargs :measure (+ (integer-length x) (integer-length y))
                  :hints (("Goal" :in-theory (enable bitops::integer-length**)))))
  (if (and (or (zip x) (equal x -1)) (or (zip y) (equal y -1))) (list x y) (two-bits-induction (logcdr x) (logcdr y))))
(defthm bitwise-step
  (implies (and (integerp x) (integerp y))
           (and (equal (logand x y)
                       (+ (if (and (equal (logcar x) 1) (equal (logcar y) 1)) 1 0) (* 2 (logand (logcdr x) (logcdr y)))))
                (equal (logior x y)
                       (+ (if (or (equal (logcar x) 1) (equal (logcar y) 1)) 1 0) (* 2 (logior (logcdr x) (logcdr y)))))
                (equal (logxor x y)
                       (+ (if (equal (logcar x) (logcar y)) 0 1) (* 2 (logxor (logcdr x) (logcdr y)))))))
  :rule-classes nil
  :hints (("Goal" :in-theory (e/d (b-and b-ior b-xor) (bitops::logcons-destruct))
                  :use ((:instance low-bit-and-rest (x (logand x y))) (:instance low-bit-and-rest (x (logior x y)))
                        (:instance low-bit-and-rest (x (logxor x y)))))))
(defthm bitwise-sums
  (implies (and (integerp x) (integerp y))
           (and (equal (+ (logior x y) (logand x y)) (+ x y))
                (equal (+ (logxor x y) (* 2 (logand x y))) (+ x y))
                (if (< y 0)
                    (and (< (+ x y) (logand x y)) (or (<= 0 x) (<= (logand x y) y)))
                  (and (<= 0 (logand x y)) (<= (logand x y) y)))))
  :rule-classes nil
  :hints (("Goal" :induct (two-bits-induction x y)
                  :do-not-induct t
                  :in-theory (union-theories '((:induction two-bits-induction)) (theory 'minimal-theory)))
          (and stable-under-simplificationp
               '(:use (bitwise-step low-bit-and-rest (:instance low-bit-and-rest (x y)))
                 :in-theory (theory 'by-sums)))))
(defthm signed-bitwise
  (implies (and (signed-byte-p n x) (signed-byte-p n y))
           (and (signed-byte-p n (logand x y)) (signed-byte-p n (logior x y)) (signed-byte-p n (logxor x y))))
  :rule-classes nil)
(defthm halves-of-logand
  (implies (natp k)
           (and (equal (logtail k (logand x y)) (logand (logtail k x) (logtail k y)))
                (equal (loghead k (logand x y)) (logand (loghead k x) (loghead k y)))))
  :rule-classes nil)
(defthm length-bounds
  (implies (posp x) (and (< x (expt 2 (integer-length x))) (<= (expt 2 (integer-length x)) (* 2 x))))
  :rule-classes nil
  :hints (("Goal" :induct (integer-length x) :in-theory (enable* ihsext-inductions bitops::integer-length**))
          (and stable-under-simplificationp '(:use low-bit-and-rest))))

(in-theory (theory 'ground-zero))
(include-book "arithmetic-5/top" :dir :system)

(defthm shifts-add
  (implies (and (integerp a) (integerp b) (or (<= 0 a) (<= b 0)))
           (equal (ash (ash x a) b) (ash x (+ a b))))
  :rule-classes nil)
(defthm powers
  (implies (natp k) (and (posp (ash 1 k)) (equal (ash -1 k) (- (ash 1 k)))))
  :rule-classes nil)

(defthm quotient-is-unique
  (implies (and (integerp q) (integerp y) (natp r) (< r y) (equal x (+ r (* q y))))
           (and (equal (floor x y) q) (equal (mod x y) r)))
  :rule-classes nil)
(defthm division
  (implies (and (integerp x) (posp y))
           (and (natp (mod x y)) (< (mod x y) y) (equal (+ (mod x y) (* (floor x y) y)) x)))
  :rule-classes nil)
(defthm halves
  (implies (integerp x) (and (bitp (logand x 1)) (equal (ash x 1) (* 2 x)) (equal (+ (* 2 (ash x -1)) (logand x 1)) x)))
  :rule-classes nil)
(defthm mask-keeps
  (implies (and (natp x) (natp k) (< x (ash 1 k))) (equal (logand x (lognot (ash -1 k))) x))
  :rule-classes nil
  :hints (("Goal" :in-theory (enable lognot))))

(defthm division-step
  (implies (and (integerp h) (bitp b) (posp y) (equal x (+ (* 2 h) b)))
           (let ((r (+ (* 2 (mod h y)) b)))
             (and (equal (floor x y) (+ (* 2 (floor h y)) (if (< r y) 0 1)))
                  (equal (mod x y) (if (< r y) r (- r y))))))
  :rule-classes nil
  :hints (("Goal" :in-theory (union-theories '(commutativity-2-of-*) (theory 'by-hand))
                  :use ((:instance division (x h))
                        (:instance quotient-is-unique (q (* 2 (floor h y))) (r (+ (* 2 (mod h y)) b)))
                        (:instance quotient-is-unique (q (+ 1 (* 2 (floor h y)))) (r (- (+ (* 2 (mod h y)) b) y)))))))

(audit coerce-of-number :hints (("Goal" :use (completion-of-coerce (:instance completion-of-coerce (x 0))))))
(audit add-of-negation multiply-by-halves multiply-by-sign-and-rest :hints (("Goal" :in-theory (enable lognot))))
(audit integer-length-by-sign :hints (("Goal" :in-theory (theory 'by-bits))))
(audit integer-length-of-bit :hints (("Goal" :cases ((equal x 0) (equal x 1)))))
(audit floor-of-sign :hints (("Goal" :cases ((equal x 0) (equal x -1)))))

(audit ash-by-sign
  :hints (("Goal" :in-theory (theory 'by-hand)
                  :use ((:instance sign-fills (x n) (k j)) (:instance mask-keeps (x n))))))

(audit ash-by-natural
  :hints (("Goal" :in-theory (theory 'by-hand)
                  :use (powers (:instance one-bit (x n)) (:instance shifts-add (a (ash 1 k)) (b (- n (ash 1 k))))))))

(audit ash-by-negative
  :hints (("Goal" :in-theory (theory 'by-hand)
                  :use (powers (:instance one-bit (x n)) (:instance signs (x n) (y (ash 1 k)))
                        (:instance shifts-add (a (ash -1 k)) (b (+ n (ash 1 k))))))))

(audit ash-by-negation
  :hints (("Goal" :in-theory (theory 'by-hand)
                  :use (powers (:instance one-bit (x m)) (:instance signs (x m) (y (lognot (ash 1 k))))
                        (:instance shifts-add (a (ash -1 k)) (b (- (- m (ash 1 k)))))))))

(audit logcount-by-halves :hints (("Goal" :in-theory (theory 'by-hand) :use (low-bits high-bits logcount-splits))))
(audit integer-length-by-halves
  :hints (("Goal" :in-theory (theory 'by-hand) :use (low-bits high-bits short-is-whole long-has-tail))))

(audit floor-by-last-bit mod-by-last-bit
  :hints (("Goal" :in-theory (theory 'by-hand)
                  :use (halves division
                        (:instance halves (x (floor (ash x -1) y)))
                        (:instance halves (x (mod (ash x -1) y)))
                        (:instance division (x (ash x -1)))
                        (:instance division-step (h (ash x -1)) (b (logand x 1)))
                        (:instance mask-keeps (x (mod x y)))))))

(defthm positive-power (implies (natp n) (posp (expt 2 n))) :rule-classes nil)
(defthm remainders
  (implies (and (posp m) (integerp x) (integerp y))
           (and (integerp (mod x m))
                (integerp (mod y m))
                (equal (mod (+ (mod x m) (mod y m)) m) (mod (+ x y) m))
                (equal (mod (* (mod x m) (mod y m)) m) (mod (* x y) m))
                (equal (mod (- (mod x m)) m) (mod (- x) m))))
  :rule-classes nil)
(defthm low-bits-of-results
  (implies (and (natp n) (integerp x) (integerp y))
           (and (equal (loghead n (+ (loghead n x) (loghead n y))) (loghead n (+ x y)))
                (equal (loghead n (* (loghead n x) (loghead n y))) (loghead n (* x y)))
                (equal (loghead n (- (loghead n x))) (loghead n (- x)))))
  :rule-classes nil
  :hints (("Goal" :in-theory (union-theories '(loghead$inline imod$inline expt2$inline nfix ifix natp) (theory 'by-hand))
                  :use (positive-power (:instance remainders (m (expt 2 n)))))))
(defthm shifted-ones (implies (natp k) (and (equal (ash 1 k) (expt 2 k)) (equal (ash -1 k) (- (expt 2 k))))) :rule-classes nil)

(audit lognot-by-negation :hints (("Goal" :in-theory (union-theories '(lognot) (theory 'by-hand)))))
(audit logand-by-bit :hints (("Goal" :in-theory (theory 'by-hand) :use one-bit-of-logand)))
(audit bit-of-logand bit-of-logior bit-of-logxor bit-of-lognot
  :hints (("Goal" :in-theory (union-theories '(b-xor$inline) (theory 'by-bits)))))
(audit natural-by-bits :hints (("Goal" :in-theory (theory 'by-hand) :use (low-bits low-bits-of-natural shifted-ones))))
(audit signed-by-bits :hints (("Goal" :in-theory (theory 'by-hand) :use (low-bits signed-parts shifted-ones))))
(audit bit-of-sum
  :hints (("Goal" :in-theory (theory 'by-hand)
                  :use (low-bits-and-one (:instance low-bits-and-one (x y)) (:instance low-bits-of-results (n (+ 1 k)))
                        (:instance bit-of-low-bits (x (+ x y)))
                        (:instance bit-of-low-bits (x (+ (loghead (+ 1 k) x) (loghead (+ 1 k) y))))))))
(audit bit-of-product
  :hints (("Goal" :in-theory (theory 'by-hand)
                  :use (low-bits-and-one (:instance low-bits-and-one (x y)) (:instance low-bits-of-results (n (+ 1 k)))
                        (:instance bit-of-low-bits (x (* x y)))
                        (:instance bit-of-low-bits (x (* (loghead (+ 1 k) x) (loghead (+ 1 k) y))))))))
(audit bit-of-negation
  :hints (("Goal" :in-theory (theory 'by-hand)
                  :use (low-bits-and-one (:instance low-bits-of-results (n (+ 1 k)) (y 0))
                        (:instance bit-of-low-bits (x (- x)))
                        (:instance bit-of-low-bits (x (- (loghead (+ 1 k) x))))))))

(audit logior-by-logand logxor-by-logand logand-bounds
  :hints (("Goal" :in-theory (theory 'by-sums) :use bitwise-sums)))
(audit bitwise-within-width
  :hints (("Goal" :in-theory (theory 'by-sums)
                  :use (shifted-ones (:instance signed-bitwise (n (+ 1 k)))))))
(audit logand-by-halves
  :hints (("Goal" :in-theory (union-theories '(loghead$inline logtail$inline imod$inline ifloor$inline expt2$inline)
                                             (theory 'by-hand))
                  :use (shifted-ones halves-of-logand (:instance positive-power (n k))
                        (:instance division (x (logand x y)) (y (expt 2 k)))))))
(audit integer-length-bounds
  :hints (("Goal" :in-theory (theory 'by-hand) :cases ((equal x 0))
                  :use (length-bounds (:instance shifted-ones (k (integer-length x)))))))
(audit bit-of-far-shift
  :hints (("Goal" :in-theory (theory 'by-bits) :use ((:instance mask-keeps (x n) (k j))))))
(audit power-of-two-bounds
  :lemmas ((defthm above-exponent (implies (natp n) (<= (+ 1 n) (expt 2 n))) :rule-classes nil
             :hints (("Goal" :induct (expt 2 n) :in-theory (theory 'by-hand)))))
  :hints (("Goal" :in-theory (theory 'by-hand) :use (above-exponent (:instance shifted-ones (k n))))))
