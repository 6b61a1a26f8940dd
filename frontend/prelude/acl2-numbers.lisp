; Functions built into ACL2: numbers and their bits. On integers, none makes a fraction along the way.

(defun natp (x) (if (integerp x) (if (< x 0) nil t) nil))
(defun posp (x) (if (integerp x) (< 0 x) nil))
(defun bitp (x) (if (equal x 0) t (equal x 1)))
(defun zp (x) (if (integerp x) (if (< 0 x) nil t) t))
(defun zpf (x) (zp x))
(defun zip (x) (if (integerp x) (equal x 0) t))
(defun zerop (x) (equal x 0))
(defun plusp (x) (< 0 x))
(defun minusp (x) (< x 0))
(defun evenp (x) (if (integerp x) (if (logbitp 0 x) nil t) (if (acl2-numberp x) nil t)))
(defun oddp (x) (if (integerp x) (logbitp 0 x) (acl2-numberp x)))

(defun integer-range-p (low high x) (if (integerp x) (if (< x low) nil (< x high)) nil))

(defun unsigned-byte-p (bits x)
  (and (integerp x) (integerp bits) (if (< bits 0) nil (if (< x 0) nil (< x (ash 1 bits))))))

(defun signed-byte-p (bits x)
  (and (integerp x)
       (integerp bits)
       (< 0 bits)
       (if (< x (ash -1 (+ -1 bits))) nil (< x (ash 1 (+ -1 bits))))))

(defun 32-bit-integerp (x) (signed-byte-p 32 x))

(defun fix (x) (if (acl2-numberp x) x 0))
(defun rfix (x) (if (rationalp x) x 0))
(defun realfix (x) (if (rationalp x) x 0))
(defun ifix (x) (if (integerp x) x 0))
(defun nfix (x) (if (integerp x) (if (< x 0) 0 x) 0))

(defun abs (x) (if (< x 0) (- x) x))
(defun integer-abs (x) (abs (ifix x)))
(defun max (x y) (if (< y x) x y))
(defun min (x y) (if (< x y) x y))
(defun signum (x) (if (< x 0) -1 (if (equal x 0) 0 1)))
(defun conjugate (x) (if (complex-rationalp x) (complex (realpart x) (- (imagpart x))) (fix x)))

; Division. The quotient of two complex numbers may be rational, so those are divided first.

(defun ceiling (x y) (- (floor (- x) y)))

(defun truncate (x y)
  (if (or (complex-rationalp x) (complex-rationalp y))
      (let ((ratio (* x (unary-/ y))))
        (if (< ratio 0) (ceiling ratio 1) (floor ratio 1)))
    (let ((size (floor (abs x) (abs y))))
      (if (equal (< x 0) (< y 0)) size (- size)))))

(defun rem (x y)
  (if (or (complex-rationalp x) (complex-rationalp y))
      (- x (* y (truncate x y)))
    (let ((size (mod (abs x) (abs y))))
      (if (< x 0) (- size) size))))

; The integer nearest to x/y, or the even one of two, for rational x and positive y.
(defun glassbox-nearest (x y)
  (let ((below (floor x y)) (excess (* 2 (mod x y))))
    (if (if (equal excess y) (logbitp 0 below) (< y excess)) (+ 1 below) below)))

(defun round (x y)
  (if (and (rationalp x) (rationalp y))
      (if (equal y 0) 0 (glassbox-nearest (if (< y 0) (- x) x) (abs y)))
    (let ((ratio (* x (unary-/ y))))
      (cond ((rationalp ratio) (glassbox-nearest ratio 1))
            ((< 1/2 ratio) 1)
            ((< ratio -1/2) -1)
            (t 0)))))

(defun nonnegative-integer-quotient (x y) (floor (nfix x) (nfix y)))
(defun mod-expt (base exponent modulus) (mod (expt base exponent) modulus))
(defun power-eval (digits base) (if (consp digits) (+ (car digits) (* base (power-eval (cdr digits) base))) 0))

; Bits

(defun binary-logeqv (x y) (lognot (logxor x y)))
(defun lognand (x y) (lognot (logand x y)))
(defun lognor (x y) (lognot (logior x y)))
(defun logandc1 (x y) (logand (lognot x) y))
(defun logandc2 (x y) (logand x (lognot y)))
(defun logorc1 (x y) (logior (lognot x) y))
(defun logorc2 (x y) (logior x (lognot y)))
(defun logtest (x y) (if (equal (logand x y) 0) nil t))

(defconst *boole-1* 0)
(defconst *boole-2* 1)
(defconst *boole-and* 2)
(defconst *boole-andc1* 3)
(defconst *boole-andc2* 4)
(defconst *boole-c1* 5)
(defconst *boole-c2* 6)
(defconst *boole-clr* 7)
(defconst *boole-eqv* 8)
(defconst *boole-ior* 9)
(defconst *boole-nand* 10)
(defconst *boole-nor* 11)
(defconst *boole-orc1* 12)
(defconst *boole-orc2* 13)
(defconst *boole-set* 14)
(defconst *boole-xor* 15)

; Unlike Common Lisp's, ACL2's *boole-set* gives 1.
(defun boole$ (operation x y)
  (case operation
    (0 x) (1 y) (5 (lognot x)) (6 (lognot y)) (14 1)
    (2 (logand x y)) (10 (lognand x y)) (3 (logandc1 x y)) (4 (logandc2 x y))
    (9 (logior x y)) (11 (lognor x y)) (12 (logorc1 x y)) (13 (logorc2 x y))
    (15 (logxor x y)) (8 (binary-logeqv x y))
    (otherwise 0)))
