; True theorems about words whose bits can be built only in part, or whose bounds take arithmetic to see.
(in-package "ACL2")
(include-book "centaur/gl/gl" :dir :system)

(defun shift-left (x count) (logand (ash x count) #xFFFFFFFF))

(defun barrel (x count)
  (let* ((x (if (logbitp 0 count) (ash x 1) x))
         (x (if (logbitp 1 count) (ash x 2) x))
         (x (if (logbitp 2 count) (ash x 4) x))
         (x (if (logbitp 3 count) (ash x 8) x))
         (x (if (logbitp 4 count) (ash x 16) x)))
    (if (< count 32) (loghead 32 x) 0)))

(def-gl-thm far-shift-is-a-barrel
  :hyp (and (unsigned-byte-p 32 x) (unsigned-byte-p 32 count))
  :concl (equal (shift-left x count) (barrel x count)))

(def-gl-thm far-shift-keeps-no-more-ones
  :hyp (and (unsigned-byte-p 8 x) (unsigned-byte-p 64 count))
  :concl (<= (logcount (loghead 16 (ash x count))) (logcount x)))

(def-gl-thm far-shift-inside-a-sum
  :hyp (and (unsigned-byte-p 16 x) (unsigned-byte-p 16 y) (unsigned-byte-p 32 count))
  :concl (equal (loghead 16 (logxor y (+ y (ash x count))))
                (loghead 16 (logxor y (+ y (barrel x count))))))

(def-gl-thm far-shift-under-a-remainder
  :hyp (and (unsigned-byte-p 32 x) (unsigned-byte-p 32 y) (unsigned-byte-p 32 count))
  :concl (equal (mod (ash (logxor x y) count) (expt 2 32))
                (logxor (shift-left x count) (shift-left y count))))

(def-gl-thm shift-either-way
  :hyp (and (unsigned-byte-p 32 x) (unsigned-byte-p 32 y) (signed-byte-p 32 count))
  :concl (equal (shift-left (logand x y) count) (logand (shift-left x count) (shift-left y count))))

(defun clear-from-the-top (steps x)
  (if (or (zp steps) (zp x))
      x
    (clear-from-the-top (1- steps) (logxor x (ash 1 (1- (integer-length x)))))))

(def-gl-thm loop-stays-narrow
  :hyp (unsigned-byte-p 16 x)
  :concl (equal (clear-from-the-top 16 x) 0))

(defun gray (x) (logxor x (ash x -1)))

(def-gl-thm bound-from-a-square
  :hyp (and (natp x) (< (* x x) 60000))
  :concl (equal (logcount (logxor (gray x) (gray (+ x 1)))) 1))

(def-gl-thm binding-covered-by-arithmetic
  :hyp (and (integerp x) (integerp y) (< (abs (+ x y)) 100) (< (abs (- x y)) 100))
  :concl (<= (logcount (logand (logxor x y) 127)) 7)
  :g-bindings (gl::auto-bindings (:mix (:int x 8) (:int y 8))))

(def-gl-thm bound-from-a-quotient
  :hyp (and (natp x) (natp d) (< 0 d) (< d 16) (< (floor x d) 16))
  :concl (< (logcount x) 8)
  :g-bindings (gl::auto-bindings (:nat x 8) (:nat d 4)))

(defun ones-by-halving (x) (if (zp x) 0 (+ (logand x 1) (ones-by-halving (ash x -1)))))

(def-gl-thm subtle-bound-on-a-recursion
  :hyp (and (natp x) (natp d) (< 0 d) (< d 16) (< (floor x d) 16))
  :concl (equal (ones-by-halving x) (logcount x))
  :g-bindings (gl::auto-bindings (:nat x 8) (:nat d 4)))
