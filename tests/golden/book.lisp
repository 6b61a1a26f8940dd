; The theorems of the golden certificates that the prover made.

(in-package "ACL2")

(defun gray (x) (logxor x (ash x -1)))

(defun ungray (g)
  (if (zp g) 0 (logxor g (ungray (ash g -1)))))

(def-gl-thm ungray-of-gray
  :hyp (unsigned-byte-p 12 x)
  :concl (equal (ungray (gray x)) x))

(def-gl-thm neighbours-differ-in-one-bit
  :hyp (unsigned-byte-p 24 x)
  :concl (equal (logcount (logxor (gray x) (gray (+ x 1)))) 1))

(def-gl-thm quotient-and-remainder
  :hyp (and (signed-byte-p 4 x) (signed-byte-p 3 y))
  :concl (equal (+ (* (floor x y) y) (mod x y)) x))

(def-gl-thm mean-lies-between
  :hyp (and (signed-byte-p 8 a) (signed-byte-p 8 b) (<= a b))
  :concl (and (<= a (/ (+ a b) 2)) (<= (/ (+ a b) 2) b)))

(defun sum (list)
  (if (consp list) (+ (car list) (sum (cdr list))) 0))

(defun nibblesp (list)
  (if (consp list) (and (unsigned-byte-p 4 (car list)) (nibblesp (cdr list))) (null list)))

(def-gl-thm sum-of-reverse
  :hyp (and (nibblesp list) (equal (len list) 3))
  :concl (equal (sum (reverse list)) (sum list))
  :g-bindings `((list (,(gl::g-int 0 3 5) ,(gl::g-int 1 3 5) ,(gl::g-int 2 3 5)))))

(defun shift (kind x n)
  (case kind
    (:left (logand (ash x n) 255))
    (:right (ash x (- n)))
    (otherwise x)))

(def-gl-thm shifts-stay-bytes
  :hyp (and (member-equal kind '(:left :right "none" #\n)) (unsigned-byte-p 8 x) (unsigned-byte-p 3 n))
  :concl (unsigned-byte-p 8 (shift kind x n)))
