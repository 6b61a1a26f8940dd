; True theorems whose bits are out of reach. Each needs arithmetic on words.
(in-package "ACL2")
(include-book "centaur/gl/gl" :dir :system)

(defmacro words (width &rest variables)
  (if (atom variables)
      t
    `(and (unsigned-byte-p ,width ,(car variables)) (words ,width ,@(cdr variables)))))
(defun wrap (x) (loghead 64 x))
(defun signed (x) (logext 64 x))
(defun add (x y) (wrap (+ x y)))
(defun mul (x y) (wrap (* x y)))

; Rings

(def-gl-thm distributes
  :hyp (words 64 a b c)
  :concl (equal (mul a (add b c)) (add (mul a b) (mul c a))))

(def-gl-thm signed-products-associate
  :hyp (and (signed-byte-p 64 a) (signed-byte-p 64 b) (signed-byte-p 64 c) (signed-byte-p 64 d))
  :concl (equal (signed (* (signed (* (signed (* a b)) c)) d))
                (signed (* (signed (* a d)) (signed (* c b))))))

(def-gl-thm difference-of-cubes
  :hyp (words 64 a b)
  :concl (equal (wrap (- (expt a 3) (expt b 3)))
                (mul (wrap (- a b)) (add (mul a a) (mul b (add a b))))))

(defun high (x) (ash x -32))
(defun low (x) (logand x #xFFFFFFFF))

(def-gl-thm karatsuba
  :hyp (words 64 x y)
  :concl (let* ((top (* (high x) (high y)))
                (bottom (* (low x) (low y)))
                (middle (- (* (+ (high x) (low x)) (+ (high y) (low y))) (+ top bottom))))
           (equal (+ (ash top 64) (ash middle 32) bottom) (* x y))))

(defun high-product (x y)
  (let* ((first (add (mul (high x) (low y)) (high (mul (low x) (low y)))))
         (second (add (mul (low x) (high y)) (low first))))
    (add (mul (high x) (high y)) (add (high first) (high second)))))

(def-gl-thm high-product-by-halves
  :hyp (words 64 x y)
  :concl (equal (high-product x y) (ash (* x y) -64)))

(def-gl-thm signed-high-product-from-unsigned
  :hyp (words 64 x y)
  :concl (equal (wrap (ash (* (signed x) (signed y)) -64))
                (wrap (- (ash (* x y) -64) (+ (if (logbitp 63 x) y 0) (if (logbitp 63 y) x 0))))))

(def-gl-thm odd-factor-has-an-inverse
  :hyp (words 64 x y)
  :concl (iff (equal (mul x #x9E3779B97F4A7C15) y) (equal x (mul y #xF1DE83E19937733D))))

(def-gl-thm newton-step-doubles-the-bits
  :hyp (and (words 64 a x) (equal (low (* a x)) 1))
  :concl (equal (mul a (mul x (- 2 (mul a x)))) 1))

(def-gl-thm product-of-neighbours-is-even
  :hyp (words 64 x)
  :concl (evenp (mul x (add x 1))))

(def-gl-thm product-of-remainders
  :hyp (words 64 a b n)
  :concl (equal (mod (* (mod a n) (mod b n)) n) (mod (* a b) n)))

(def-gl-thm congruence-is-kept
  :hyp (and (words 64 a b c n) (equal (mod a n) (mod b n)))
  :concl (equal (mod (* a c) n) (mod (* c b) n)))

; Division

(def-gl-thm bucket-is-in-range
  :hyp (and (words 64 hash n) (< 0 n))
  :concl (< (mod hash n) n))

(def-gl-thm quotient-of-quotient
  :hyp (and (words 64 x a b) (< 0 a) (< 0 b))
  :concl (equal (floor (floor x a) b) (floor x (* a b))))

(def-gl-thm quotient-is-monotonic
  :hyp (and (words 64 x y d) (<= x y))
  :concl (<= (floor x d) (floor y d)))

(def-gl-thm quotient-falls-with-the-divisor
  :hyp (and (words 64 x c d) (< 0 c) (<= c d))
  :concl (<= (floor x d) (floor x c)))

(def-gl-thm rounding-up
  :hyp (and (words 64 x d) (< 0 d))
  :concl (equal (floor (+ x d -1) d) (ceiling x d)))

(def-gl-thm modular-sum-by-one-subtraction
  :hyp (and (words 64 a b n) (< a n) (< b n))
  :concl (equal (if (< (+ a b) n) (+ a b) (- (+ a b) n)) (mod (+ a b) n)))

(def-gl-thm common-factor-cancels
  :hyp (and (words 64 a b c) (< 0 b) (< 0 c))
  :concl (equal (floor (* a c) (* b c)) (floor a b)))

(def-gl-thm remainder-of-remainder
  :hyp (and (words 64 x a b) (< 0 a) (< 0 b))
  :concl (equal (mod (mod x (* a b)) a) (mod x a)))

(def-gl-thm truncated-remainder-is-small
  :hyp (and (signed-byte-p 64 n) (signed-byte-p 64 d) (not (equal d 0)))
  :concl (and (< (abs (rem n d)) (abs d))
              (<= 0 (* n (rem n d)))
              (equal (+ (* d (truncate n d)) (rem n d)) n)))

(def-gl-thm floor-from-truncate
  :hyp (and (signed-byte-p 64 n) (signed-byte-p 64 d) (not (equal d 0)))
  :concl (equal (floor n d)
                (if (and (not (equal (rem n d) 0)) (not (equal (< n 0) (< d 0))))
                    (- (truncate n d) 1)
                  (truncate n d))))

(def-gl-thm signed-division-by-seven
  :hyp (signed-byte-p 64 x)
  :concl (equal (- (ash (* x #x4924924924924925) -65) (ash x -63)) (truncate x 7)))

(def-gl-thm unsigned-division-by-seven
  :hyp (words 64 x)
  :concl (let ((part (ash (* x #x2492492492492493) -64)))
           (equal (ash (add (ash (wrap (- x part)) -1) part) -2) (floor x 7))))

(def-gl-thm divisibility-by-one-product
  :hyp (words 64 x)
  :concl (iff (<= (mul x #xCCCCCCCCCCCCCCCD) #x3333333333333333) (equal (mod x 5) 0)))

(def-gl-thm remainder-from-the-fraction
  :hyp (words 32 x)
  :concl (equal (ash (* (mul x (+ 1 (floor (1- (expt 2 64)) 1000003))) 1000003) -64) (mod x 1000003)))

(def-gl-thm overflow-shows-in-the-quotient
  :hyp (and (words 64 a b) (< 0 a))
  :concl (iff (equal (floor (mul a b) a) b) (< (* a b) (expt 2 64))))

; Bounds of products

(def-gl-thm product-and-two-carries-fit
  :hyp (words 64 a b c d)
  :concl (unsigned-byte-p 128 (+ (* a b) c d)))

(def-gl-thm index-is-inside-the-matrix
  :hyp (and (words 64 row column rows columns) (< row rows) (< column columns))
  :concl (< (+ (* row columns) column) (* rows columns)))

(def-gl-thm index-gives-back-its-row
  :hyp (and (words 64 row column columns) (< column columns))
  :concl (equal (floor (+ (* row columns) column) columns) row))

(def-gl-thm scaled-hash-is-in-range
  :hyp (and (words 64 hash n) (< 0 n))
  :concl (< (ash (* hash n) -64) n))

(def-gl-thm means-are-in-order
  :hyp (and (signed-byte-p 64 a) (signed-byte-p 64 b))
  :concl (<= (* 2 a b) (+ (* a a) (* b b))))

(def-gl-thm squares-keep-their-order
  :hyp (words 64 a b)
  :concl (iff (< a b) (< (* a a) (* b b))))

; Reductions

(defconst *p* (- (expt 2 61) 1))
(defun reduce-once (x n) (if (< x n) x (- x n)))

(def-gl-thm mersenne-product
  :hyp (and (natp a) (natp b) (< a *p*) (< b *p*))
  :concl (equal (reduce-once (+ (logand (* a b) *p*) (ash (* a b) -61)) *p*) (mod (* a b) *p*)))

(def-gl-thm barrett-by-a-constant
  :hyp (words 64 x)
  :concl (let ((estimate (ash (* x (floor (expt 2 64) 998244353)) -64)))
           (equal (reduce-once (wrap (- x (mul estimate 998244353))) 998244353) (mod x 998244353))))

(def-gl-thm barrett-by-any-modulus
  :hyp (and (words 64 x n) (< 0 n))
  :concl (let ((estimate (ash (* x (floor (expt 2 64) n)) -64)))
           (equal (reduce-once (- x (* estimate n)) n) (mod x n))))

(def-gl-thm montgomery-by-any-modulus
  :hyp (and (words 64 n inverse) (words 128 x) (< x (ash n 64)) (equal (wrap (+ (* n inverse) 1)) 0))
  :concl (let ((r (reduce-once (ash (+ x (* (mul (wrap x) inverse) n)) -64) n)))
           (and (natp r) (< r n) (equal (mod (ash r 64) n) (mod x n)))))

(defun goldilocks (x)
  (+ (wrap x) (* (low (ash x -64)) #xFFFFFFFF) (- (ash x -96))))

(def-gl-thm goldilocks-keeps-the-residue
  :hyp (words 128 x)
  :concl (equal (mod (goldilocks x) #xFFFFFFFF00000001) (mod x #xFFFFFFFF00000001)))

; Shifts and masks

(def-gl-thm shift-is-a-product
  :hyp (and (words 64 x y) (words 6 n))
  :concl (equal (mul (wrap (ash x n)) y) (wrap (ash (mul x y) n))))

(def-gl-thm mask-is-a-remainder
  :hyp (and (words 64 x y) (words 6 n))
  :concl (equal (logand (* x y) (1- (ash 1 n))) (mod (* y (mod x (expt 2 n))) (expt 2 n))))

(def-gl-thm shifts-add-up
  :hyp (and (words 64 x) (words 32 m n))
  :concl (equal (ash (ash x m) n) (ash x (+ m n))))

(def-gl-thm aligned-size-is-near
  :hyp (words 64 count size)
  :concl (let ((aligned (logand (+ (* count size) 4095) (lognot 4095))))
           (and (<= (* count size) aligned) (< aligned (+ (* count size) 4096)) (equal (mod aligned 4096) 0))))

(def-gl-thm halves-are-joined
  :hyp (words 32 a b c)
  :concl (equal (mul (logior (ash a 32) b) c) (add (ash (low (* a c)) 32) (* b c))))

(def-gl-thm lengths-bound-a-product
  :hyp (and (words 64 a b) (<= (+ (integer-length a) (integer-length b)) 64))
  :concl (unsigned-byte-p 64 (* a b)))

; Bits beside arithmetic

(def-gl-thm mixed-hash-is-in-range
  :hyp (and (words 64 a b n) (< 0 n))
  :concl (< (mod (logxor (mul a a) (ash b -7)) n) n))

(def-gl-thm carries-make-up-a-sum
  :hyp (words 64 a b n)
  :concl (equal (mod (+ (logxor a b) (* 2 (logand a b))) n) (mod (+ a b) n)))

(def-gl-thm key-cancels-under-a-remainder
  :hyp (words 64 a key n)
  :concl (equal (mod (logxor (logxor a key) key) n) (mod a n)))

(def-gl-thm key-cancels-over-a-remainder
  :hyp (and (words 64 a key n) (< 0 n))
  :concl (< (logxor key (logxor (mod a n) key)) n))

(def-gl-thm masked-factors-fit
  :hyp (and (words 64 a b) (words 32 m n))
  :concl (unsigned-byte-p 64 (* (logand a m) (logxor (high b) n))))

(def-gl-thm de-morgan-in-a-product
  :hyp (words 64 a b c d)
  :concl (equal (mul (logand a (logior b c)) d) (mul d (logior (logand b a) (logand a c)))))

; Chains of comparisons

(defun signed-words-p (xs)
  (if (atom xs) (null xs) (and (signed-byte-p 64 (car xs)) (signed-words-p (cdr xs)))))
(defun least (xs) (if (atom (cdr xs)) (car xs) (min (car xs) (least (cdr xs)))))
(defun greatest (xs) (if (atom (cdr xs)) (car xs) (max (car xs) (greatest (cdr xs)))))
(defun all-within (low high xs)
  (or (atom xs) (and (<= low (car xs)) (<= (car xs) high) (all-within low high (cdr xs)))))
(defun ordered (xs) (or (atom (cdr xs)) (and (<= (car xs) (cadr xs)) (ordered (cdr xs)))))
(defun total (xs) (if (atom xs) 0 (+ (car xs) (total (cdr xs)))))
(defun saturating-total (xs)
  (if (atom xs) 0 (min (+ (abs (car xs)) (saturating-total (cdr xs))) (1- (expt 2 64)))))

(def-gl-thm extremes-hold-all
  :hyp (and (signed-words-p xs) (equal (len xs) 16))
  :concl (all-within (least xs) (greatest xs) xs))

(def-gl-thm order-is-transitive
  :hyp (and (signed-words-p xs) (equal (len xs) 40) (ordered xs))
  :concl (<= (car xs) (nth 39 xs)))

(def-gl-thm mean-is-at-most-the-greatest
  :hyp (and (signed-words-p xs) (equal (len xs) 10))
  :concl (<= (floor (total xs) 10) (greatest xs)))

(def-gl-thm saturation-never-loses-ground
  :hyp (and (signed-words-p xs) (equal (len xs) 12))
  :concl (<= (abs (nth 11 xs)) (saturating-total xs)))

; Integers of any size

(defthm square-of-a-sum
  (implies (and (integerp a) (integerp b))
           (equal (mod (* (+ a b) (+ a b)) 2) (mod (+ (* a a) (* b b)) 2))))

(defthm quotient-times-divisor
  (implies (and (natp x) (posp d) (natp q) (<= (* q d) x))
           (<= q (floor x d))))

; Loops

(defun shift-and-add (steps x y)
  (if (zp steps)
      0
    (+ (if (logbitp (1- steps) y) (ash x (1- steps)) 0) (shift-and-add (1- steps) x y))))

(def-gl-thm shift-and-add-multiplies
  :hyp (and (words 256 x) (words 32 y))
  :concl (equal (shift-and-add 32 x y) (* x y)))

(defun generate (steps x) (if (zp steps) x (generate (1- steps) (add (mul x 6364136223846793005) 1))))

(def-gl-thm generator-is-affine
  :hyp (words 64 x)
  :concl (equal (generate 24 x) (add (mul x (- (generate 24 1) (generate 24 0))) (generate 24 0))))

(defun square-often (steps x n) (if (zp steps) x (square-often (1- steps) (mod (* x x) n) n)))

(def-gl-thm squarings-make-a-power
  :hyp (and (words 64 x n) (< 0 n))
  :concl (equal (square-often 4 x n) (mod (expt x 16) n)))

(defun walk (steps x) (if (zp steps) x (walk (1- steps) (add (mul x x) 1))))

(def-gl-thm long-walk-ends-in-range
  :hyp (and (words 64 x n) (< 0 n))
  :concl (< (mod (walk 12 x) n) n))

(def-gl-thm shift-moves-into-the-divisor
  :hyp (and (words 64 x d) (words 6 n) (< 0 d))
  :concl (equal (floor (ash x (- n)) d) (floor x (ash d n))))
