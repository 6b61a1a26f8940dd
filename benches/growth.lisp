; An adder and a population count, from 64 to 1,024 bits. GL proves this book too.
(in-package "ACL2")
(include-book "centaur/gl/gl" :dir :system)

(defun ones (n) (1- (ash 1 n)))

; Adds each half by itself, then increments the upper sum by the carry out of the lower.
(defun increment-add (levels a b)
  (if (zp levels)
      (+ (logand a 255) (logand b 255))
    (let* ((half (ash 4 levels))
           (low (increment-add (1- levels) (logand a (ones half)) (logand b (ones half))))
           (high (increment-add (1- levels) (ash a (- half)) (ash b (- half)))))
      (logior (logand low (ones half)) (ash (logand (+ high (ash low (- half))) (ones (1+ half))) half)))))

; Counts four bits at a time by a table, and keeps a running total.
(defun count-by-nibbles (nibbles x)
  (if (zp nibbles)
      0
    (logand (+ (logand (ash #x4332322132212110 (* -4 (logand x 15))) 7)
               (count-by-nibbles (1- nibbles) (ash x -4)))
            2047)))

(def-gl-thm adder-64
  :hyp (and (unsigned-byte-p 64 a) (unsigned-byte-p 64 b))
  :concl (equal (increment-add 3 a b) (+ a b))
  :g-bindings (gl::auto-bindings (:rev (:mix (:nat a 64) (:nat b 64)))))

(def-gl-thm adder-128
  :hyp (and (unsigned-byte-p 128 a) (unsigned-byte-p 128 b))
  :concl (equal (increment-add 4 a b) (+ a b))
  :g-bindings (gl::auto-bindings (:rev (:mix (:nat a 128) (:nat b 128)))))

(def-gl-thm adder-256
  :hyp (and (unsigned-byte-p 256 a) (unsigned-byte-p 256 b))
  :concl (equal (increment-add 5 a b) (+ a b))
  :g-bindings (gl::auto-bindings (:rev (:mix (:nat a 256) (:nat b 256)))))

(def-gl-thm adder-512
  :hyp (and (unsigned-byte-p 512 a) (unsigned-byte-p 512 b))
  :concl (equal (increment-add 6 a b) (+ a b))
  :g-bindings (gl::auto-bindings (:rev (:mix (:nat a 512) (:nat b 512)))))

(def-gl-thm adder-1024
  :hyp (and (unsigned-byte-p 1024 a) (unsigned-byte-p 1024 b))
  :concl (equal (increment-add 7 a b) (+ a b))
  :g-bindings (gl::auto-bindings (:rev (:mix (:nat a 1024) (:nat b 1024)))))

(def-gl-thm count-64
  :hyp (unsigned-byte-p 64 x)
  :concl (equal (count-by-nibbles 16 x) (logcount x))
  :g-bindings (gl::auto-bindings (:nat x 64)))

(def-gl-thm count-128
  :hyp (unsigned-byte-p 128 x)
  :concl (equal (count-by-nibbles 32 x) (logcount x))
  :g-bindings (gl::auto-bindings (:nat x 128)))

(def-gl-thm count-256
  :hyp (unsigned-byte-p 256 x)
  :concl (equal (count-by-nibbles 64 x) (logcount x))
  :g-bindings (gl::auto-bindings (:nat x 256)))

(def-gl-thm count-512
  :hyp (unsigned-byte-p 512 x)
  :concl (equal (count-by-nibbles 128 x) (logcount x))
  :g-bindings (gl::auto-bindings (:nat x 512)))

(def-gl-thm count-1024
  :hyp (unsigned-byte-p 1024 x)
  :concl (equal (count-by-nibbles 256 x) (logcount x))
  :g-bindings (gl::auto-bindings (:nat x 1024)))
