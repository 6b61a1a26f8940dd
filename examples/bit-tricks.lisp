; Three bit tricks, proved against plain specifications.
(in-package "ACL2")
(include-book "centaur/gl/gl" :dir :system)

; A Gray code changes one bit at each step.
(defun gray (n) (logxor n (ash n -1)))

(def-gl-thm gray-neighbours-differ-in-one-bit
  :hyp (unsigned-byte-p 64 n)
  :concl (equal (logcount (logxor (gray n) (gray (+ n 1)))) 1)
  :g-bindings `((n ,(gl::g-int 0 1 65))))

; Whether a 64-bit word has a zero byte, with no loop.
(defun has-zero-byte (word)
  (not (equal (logand (- word #x0101010101010101) (lognot word) #x8080808080808080) 0)))

(defun some-byte-is-zero (bytes word)
  (and (not (zp bytes))
       (or (equal (logand word 255) 0)
           (some-byte-is-zero (1- bytes) (ash word -8)))))

; With no :g-bindings, the shapes are read off the hypothesis.
(def-gl-thm has-zero-byte-is-right
  :hyp (unsigned-byte-p 64 word)
  :concl (iff (has-zero-byte word) (some-byte-is-zero 8 word)))

; The smaller of two signed words, with no branch. A plain defthm is tried too.
(defthm branchless-minimum
  (implies (and (signed-byte-p 32 a) (signed-byte-p 32 b))
           (equal (+ b (logand (- a b) (ash (- a b) -32))) (min a b))))
