; Each is one step from a true theorem, and false.
(in-package "ACL2")
(include-book "centaur/gl/gl" :dir :system)

(defmacro words (width &rest variables)
  (if (atom variables)
      t
    `(and (unsigned-byte-p ,width ,(car variables)) (words ,width ,@(cdr variables)))))
(defun wrap (x) (loghead 64 x))
(defun mul (x y) (wrap (* x y)))

(def-gl-thm bucket-of-no-table
  :hyp (words 256 hash n)
  :concl (< (mod hash n) n))

(def-gl-thm product-and-three-carries
  :hyp (words 64 a b c d)
  :concl (unsigned-byte-p 128 (+ (* a b) c d 1)))

(def-gl-thm quotient-rises-strictly
  :hyp (and (words 256 x y d) (< 0 d) (< x y))
  :concl (< (floor x d) (floor y d)))

(def-gl-thm truncate-is-floor
  :hyp (and (signed-byte-p 256 n) (signed-byte-p 256 d) (not (equal d 0)))
  :concl (equal (truncate n d) (floor n d)))

(def-gl-thm even-factor-cancels
  :hyp (and (words 64 x y) (equal (mul x #x9E3779B97F4A7C16) (mul y #x9E3779B97F4A7C16)))
  :concl (equal x y))

(def-gl-thm one-product-is-forbidden
  :hyp (words 64 x)
  :concl (not (equal (mul x #x9E3779B97F4A7C15) #x0123456789ABCDEF)))

(def-gl-thm divisibility-with-a-loose-limit
  :hyp (words 64 x)
  :concl (iff (<= (mul x #xCCCCCCCCCCCCCCCD) #x3333333333333334) (equal (mod x 5) 0)))

(def-gl-thm barrett-needs-no-correction
  :hyp (words 64 x)
  :concl (equal (ash (* x (floor (expt 2 64) 998244353)) -64) (floor x 998244353)))

(defconst *p* (- (expt 2 127) 1))

(def-gl-thm folding-reduces-fully
  :hyp (and (words 127 x) (< 0 x))
  :concl (< (+ (logand (* 3 x) *p*) (ash (* 3 x) -127)) *p*))

(def-gl-thm huge-modular-sum
  :hyp (and (words 4096 a b n) (< a n) (< b n))
  :concl (equal (if (<= (+ a b) n) (+ a b) (- (+ a b) n)) (mod (+ a b) n)))

(def-gl-thm key-does-not-cancel
  :hyp (and (words 256 a key n) (< 0 n))
  :concl (equal (mod (logxor (logior a key) key) n) (mod a n)))

(def-gl-thm far-shift-clears-too-soon
  :hyp (and (words 32 x count) (<= 31 count))
  :concl (equal (loghead 32 (ash x count)) 0))

(def-gl-thm bound-from-a-square-is-loose
  :hyp (and (natp x) (< (* x x) 65537))
  :concl (< (logcount (logxor x (ash x -1))) 8)
  :g-bindings (gl::auto-bindings (:nat x 9)))

(defun largest (xs) (if (atom (cdr xs)) (car xs) (max (car xs) (largest (cdr xs)))))

(def-gl-thm largest-is-above-the-last
  :hyp (and (words 64 a b c d e) (< a b) (< b c))
  :concl (< e (largest (list a b c d e))))
