; Theorems about unbounded things. See docs/guide.md.
(in-package "ACL2")
(include-book "centaur/gl/gl" :dir :system)

; A memory of any size, read and written only by a rule.

(defun peek (address memory) (cdr (assoc-equal address memory)))
(defun poke (address value memory) (cons (cons address value) memory))

(gl::def-gl-rewrite peek-of-poke
  (equal (peek a (poke b value memory)) (if (equal a b) value (peek a memory))))
(gl::gl-set-uninterpreted peek)
(gl::gl-set-uninterpreted poke)

(defun push-word (value sp memory) (poke (logand (- sp 8) #xFFFFFFFF) value memory))

(def-gl-thm a-push-spares-the-top-of-the-stack
  :hyp (unsigned-byte-p 32 sp)
  :concl (equal (peek sp (push-word value sp memory)) (peek sp memory)))

; A Feistel round undoes itself, whatever its S-box is.

(defstub sbox (x) t)

(defun feistel (left right key) (logxor left (logand #xFF (sbox (logxor right key)))))

(def-gl-thm a-round-undoes-itself
  :hyp (and (unsigned-byte-p 8 left) (unsigned-byte-p 8 right) (unsigned-byte-p 8 key))
  :concl (equal (feistel (feistel left right key) right key) left))

; A checksum over a list of any length.

(defun octets-p (octets)
  (or (atom octets) (and (unsigned-byte-p 8 (car octets)) (octets-p (cdr octets)))))

(defun rotate-in (sum octet) (logxor octet (logand #xFFFF (ash sum 1)) (ash sum -15)))

(defun rolling-sum (octets sum)
  (if (atom octets) sum (rolling-sum (cdr octets) (rotate-in sum (car octets)))))

(defthm the-sum-fits-16-bits
  (implies (and (octets-p octets) (unsigned-byte-p 16 sum))
           (unsigned-byte-p 16 (rolling-sum octets sum))))

(defthm a-sum-can-be-taken-in-pieces
  (equal (rolling-sum (append front back) sum)
         (rolling-sum back (rolling-sum front sum))))
