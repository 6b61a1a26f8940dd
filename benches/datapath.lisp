; Small datapath blocks, each against its specification. Both glassbox and GL read this book.
(in-package "ACL2")
(include-book "centaur/gl/gl" :dir :system)

(defun low-bits (n x) (logand x (1- (ash 1 n))))

; A Gray decoder that takes prefix XORs in doubling strides undoes the encoder.
(defun gray-decode (levels code)
  (if (zp levels)
      code
    (gray-decode (1- levels) (logxor code (ash code (- (ash 1 (1- levels))))))))

(def-gl-thm gray-256
  :hyp (unsigned-byte-p 256 x)
  :concl (equal (gray-decode 8 (logxor x (ash x -1))) x)
  :g-bindings (gl::auto-bindings (:nat x 256))
  :rule-classes nil)

; A shifter with a stage for each bit of the distance is an arithmetic shift to the right.
(defun staged-shift (stages x distance)
  (if (zp stages)
      x
    (staged-shift (1- stages)
                  (if (logbitp (1- stages) distance) (ash x (- (ash 1 (1- stages)))) x)
                  distance)))

(def-gl-thm shifter-128
  :hyp (and (unsigned-byte-p 7 distance) (signed-byte-p 128 x))
  :concl (equal (staged-shift 7 x distance) (ash x (- distance)))
  :g-bindings (gl::auto-bindings (:nat distance 7) (:int x 128))
  :rule-classes nil)

; A round-robin arbiter that subtracts grants the first request that a search from the pointer finds.
(defun first-request (left width requests position)
  (cond ((zp left) 0)
        ((logbitp position requests) (ash 1 position))
        (t (first-request (1- left) width requests (logand (1+ position) (1- width))))))

(defun arbiter (width requests pointer)
  (let* ((doubled (logior requests (ash requests width)))
         (grant (logand doubled (lognot (- doubled (ash 1 pointer))))))
    (low-bits width (logior grant (ash grant (- width))))))

(def-gl-thm arbiter-64
  :hyp (and (unsigned-byte-p 6 pointer) (unsigned-byte-p 64 requests))
  :concl (equal (arbiter 64 requests pointer) (first-request 64 64 requests pointer))
  :g-bindings (gl::auto-bindings (:nat pointer 6) (:nat requests 64))
  :rule-classes nil)

; In a Hamming code, flipping one bit of any word changes the syndrome by that bit's position.
(defun syndrome (n word)
  (if (zp n)
      0
    (logxor (if (logbitp (1- n) word) (1- n) 0) (syndrome (1- n) word))))

(def-gl-thm hamming-128
  :hyp (and (unsigned-byte-p 7 flipped) (unsigned-byte-p 128 word))
  :concl (equal (logxor (syndrome 128 word) (syndrome 128 (logxor word (ash 1 flipped)))) flipped)
  :g-bindings (gl::auto-bindings (:nat flipped 7) (:nat word 128))
  :rule-classes nil)

; An adder of decimal digits, four bits each, adds the numbers that they spell.
(defun decimalp (digits x)
  (or (zp digits)
      (and (< (logand x 15) 10) (decimalp (1- digits) (ash x -4)))))

(defun decimal-value (digits x)
  (if (zp digits)
      0
    (+ (logand x 15) (* 10 (decimal-value (1- digits) (ash x -4))))))

(defun decimal-add (digits a b carry)
  (if (zp digits)
      carry
    (let* ((sum (+ (logand a 15) (logand b 15) carry))
           (carry (if (< sum 10) 0 1)))
      (logior (logand (+ sum (* 6 carry)) 15)
              (ash (decimal-add (1- digits) (ash a -4) (ash b -4) carry) 4)))))

(def-gl-thm decimal-4
  :hyp (and (unsigned-byte-p 16 a) (unsigned-byte-p 16 b) (decimalp 4 a) (decimalp 4 b))
  :concl (equal (decimal-value 5 (decimal-add 4 a b 0)) (+ (decimal-value 4 a) (decimal-value 4 b)))
  :g-bindings (gl::auto-bindings (:mix (:nat a 16) (:nat b 16)))
  :rule-classes nil)

; A square root that finds one bit at a time, with no multiplier, is the root rounded down.
(defun square-root (steps rest root)
  (if (zp steps)
      root
    (let* ((weight (ash 1 (* 2 (1- steps))))
           (trial (logior root weight)))
      (if (< rest trial)
          (square-root (1- steps) rest (ash root -1))
        (square-root (1- steps) (- rest trial) (logior (ash root -1) weight))))))

(def-gl-thm root-20
  :hyp (unsigned-byte-p 20 x)
  :concl (let ((root (square-root 10 x 0)))
           (and (<= (* root root) x) (< x (* (1+ root) (1+ root)))))
  :g-bindings (gl::auto-bindings (:rev (:nat x 20)))
  :rule-classes nil)

; An array of carry-save adders multiplies.
(defun array-multiply (rows a b sum carry)
  (if (zp rows)
      (+ sum carry)
    (let ((row (if (logbitp 0 b) a 0)))
      (array-multiply (1- rows)
                      (ash a 1)
                      (ash b -1)
                      (logxor sum carry row)
                      (ash (logior (logand sum carry) (logand row (logior sum carry))) 1)))))

(def-gl-thm multiplier-8
  :hyp (and (unsigned-byte-p 8 a) (unsigned-byte-p 8 b))
  :concl (equal (array-multiply 8 a b 0 0) (* a b))
  :g-bindings (gl::auto-bindings (:mix (:nat a 8) (:nat b 8)))
  :rule-classes nil)

(def-gl-thm multiplier-10
  :hyp (and (unsigned-byte-p 10 a) (unsigned-byte-p 10 b))
  :concl (equal (array-multiply 10 a b 0 0) (* a b))
  :g-bindings (gl::auto-bindings (:mix (:nat a 10) (:nat b 10)))
  :rule-classes nil)

(def-gl-thm multiplier-32
  :hyp (and (unsigned-byte-p 32 a) (unsigned-byte-p 32 b))
  :concl (equal (array-multiply 32 a b 0 0) (* a b))
  :g-bindings (gl::auto-bindings (:mix (:nat a 32) (:nat b 32)))
  :rule-classes nil)
