; Arithmetic on words, at 64, 256 and 4,096 bits. The bits of these are out of any engine's reach.
(in-package "ACL2")
(include-book "centaur/gl/gl" :dir :system)

(defun mul (n x y) (loghead n (* x y)))
(defun add (n x y) (loghead n (+ x y)))
(defun reduce-once (x m) (if (< x m) x (- x m)))

; The high half of a product of two words, from four products of half words.
(defun high-product (n x y)
  (let* ((half (floor n 2))
         (x0 (loghead half x)) (x1 (logtail half x))
         (y0 (loghead half y)) (y1 (logtail half y))
         (first (add n (mul n x1 y0) (logtail half (mul n x0 y0))))
         (second (add n (mul n x0 y1) (loghead half first))))
    (add n (mul n x1 y1) (add n (logtail half first) (logtail half second)))))

(defun over-ten (n x) (ash (* x (ceiling (ash 8 n) 10)) (- (+ n 3))))

(defun barrett (n x m) (reduce-once (- x (* m (logtail n (* x (floor (ash 1 n) m))))) m))

; INVERSE times M is -1, modulo 2^n.
(defun montgomery (n x m inverse) (reduce-once (logtail n (+ x (* m (mul n x inverse)))) m))

(defun largest (xs) (if (atom (cdr xs)) (car xs) (max (car xs) (largest (cdr xs)))))

(def-gl-thm distribute-64
  :hyp (and (unsigned-byte-p 64 a) (unsigned-byte-p 64 b) (unsigned-byte-p 64 c))
  :concl (equal (mul 64 a (add 64 b c)) (add 64 (mul 64 a b) (mul 64 a c))))

(def-gl-thm distribute-256
  :hyp (and (unsigned-byte-p 256 a) (unsigned-byte-p 256 b) (unsigned-byte-p 256 c))
  :concl (equal (mul 256 a (add 256 b c)) (add 256 (mul 256 a b) (mul 256 a c))))

(def-gl-thm distribute-4096
  :hyp (and (unsigned-byte-p 4096 a) (unsigned-byte-p 4096 b) (unsigned-byte-p 4096 c))
  :concl (equal (mul 4096 a (add 4096 b c)) (add 4096 (mul 4096 a b) (mul 4096 a c))))

(def-gl-thm high-product-64
  :hyp (and (unsigned-byte-p 64 x) (unsigned-byte-p 64 y))
  :concl (equal (high-product 64 x y) (logtail 64 (* x y))))

(def-gl-thm high-product-256
  :hyp (and (unsigned-byte-p 256 x) (unsigned-byte-p 256 y))
  :concl (equal (high-product 256 x y) (logtail 256 (* x y))))

(def-gl-thm high-product-4096
  :hyp (and (unsigned-byte-p 4096 x) (unsigned-byte-p 4096 y))
  :concl (equal (high-product 4096 x y) (logtail 4096 (* x y))))

(def-gl-thm over-ten-64
  :hyp (unsigned-byte-p 64 x)
  :concl (equal (over-ten 64 x) (floor x 10)))

(def-gl-thm over-ten-256
  :hyp (unsigned-byte-p 256 x)
  :concl (equal (over-ten 256 x) (floor x 10)))

(def-gl-thm over-ten-4096
  :hyp (unsigned-byte-p 4096 x)
  :concl (equal (over-ten 4096 x) (floor x 10)))

(def-gl-thm overflow-64
  :hyp (and (unsigned-byte-p 64 a) (unsigned-byte-p 64 b) (< 0 a))
  :concl (iff (equal (floor (mul 64 a b) a) b) (unsigned-byte-p 64 (* a b))))

(def-gl-thm overflow-256
  :hyp (and (unsigned-byte-p 256 a) (unsigned-byte-p 256 b) (< 0 a))
  :concl (iff (equal (floor (mul 256 a b) a) b) (unsigned-byte-p 256 (* a b))))

(def-gl-thm overflow-4096
  :hyp (and (unsigned-byte-p 4096 a) (unsigned-byte-p 4096 b) (< 0 a))
  :concl (iff (equal (floor (mul 4096 a b) a) b) (unsigned-byte-p 4096 (* a b))))

(def-gl-thm barrett-64
  :hyp (and (unsigned-byte-p 64 x) (unsigned-byte-p 64 m) (< 0 m))
  :concl (equal (barrett 64 x m) (mod x m)))

(def-gl-thm barrett-256
  :hyp (and (unsigned-byte-p 256 x) (unsigned-byte-p 256 m) (< 0 m))
  :concl (equal (barrett 256 x m) (mod x m)))

(def-gl-thm barrett-4096
  :hyp (and (unsigned-byte-p 4096 x) (unsigned-byte-p 4096 m) (< 0 m))
  :concl (equal (barrett 4096 x m) (mod x m)))

(def-gl-thm montgomery-64
  :hyp (and (unsigned-byte-p 64 m) (unsigned-byte-p 64 inverse) (unsigned-byte-p 128 x)
            (< x (ash m 64)) (equal (add 64 (* m inverse) 1) 0))
  :concl (let ((r (montgomery 64 x m inverse)))
           (and (< r m) (equal (mod (ash r 64) m) (mod x m)))))

(def-gl-thm montgomery-256
  :hyp (and (unsigned-byte-p 256 m) (unsigned-byte-p 256 inverse) (unsigned-byte-p 512 x)
            (< x (ash m 256)) (equal (add 256 (* m inverse) 1) 0))
  :concl (let ((r (montgomery 256 x m inverse)))
           (and (< r m) (equal (mod (ash r 256) m) (mod x m)))))

(def-gl-thm montgomery-4096
  :hyp (and (unsigned-byte-p 4096 m) (unsigned-byte-p 4096 inverse) (unsigned-byte-p 8192 x)
            (< x (ash m 4096)) (equal (add 4096 (* m inverse) 1) 0))
  :concl (let ((r (montgomery 4096 x m inverse)))
           (and (< r m) (equal (mod (ash r 4096) m) (mod x m)))))

(def-gl-thm mixed-hash-64
  :hyp (and (unsigned-byte-p 64 a) (unsigned-byte-p 64 b) (unsigned-byte-p 64 m) (< 0 m))
  :concl (equal (mod (+ (logxor a b) (* 2 (logand a b))) m) (mod (+ (mod a m) b) m)))

(def-gl-thm mixed-hash-256
  :hyp (and (unsigned-byte-p 256 a) (unsigned-byte-p 256 b) (unsigned-byte-p 256 m) (< 0 m))
  :concl (equal (mod (+ (logxor a b) (* 2 (logand a b))) m) (mod (+ (mod a m) b) m)))

(def-gl-thm mixed-hash-4096
  :hyp (and (unsigned-byte-p 4096 a) (unsigned-byte-p 4096 b) (unsigned-byte-p 4096 m) (< 0 m))
  :concl (equal (mod (+ (logxor a b) (* 2 (logand a b))) m) (mod (+ (mod a m) b) m)))

(def-gl-thm largest-64
  :hyp (and (unsigned-byte-p 64 a) (unsigned-byte-p 64 b) (unsigned-byte-p 64 c)
            (unsigned-byte-p 64 d) (unsigned-byte-p 64 e) (unsigned-byte-p 64 f))
  :concl (<= (+ a b c d e f) (* 6 (largest (list a b c d e f)))))

(def-gl-thm largest-256
  :hyp (and (unsigned-byte-p 256 a) (unsigned-byte-p 256 b) (unsigned-byte-p 256 c)
            (unsigned-byte-p 256 d) (unsigned-byte-p 256 e) (unsigned-byte-p 256 f))
  :concl (<= (+ a b c d e f) (* 6 (largest (list a b c d e f)))))

(def-gl-thm largest-4096
  :hyp (and (unsigned-byte-p 4096 a) (unsigned-byte-p 4096 b) (unsigned-byte-p 4096 c)
            (unsigned-byte-p 4096 d) (unsigned-byte-p 4096 e) (unsigned-byte-p 4096 f))
  :concl (<= (+ a b c d e f) (* 6 (largest (list a b c d e f)))))
