; One theorem for each way to fail. None here is proved.
(in-package "ACL2")
(include-book "centaur/gl/gl" :dir :system)

(defun midpoint (low high) (ash (logand (+ low high) #xFFFFFFFF) -1))

; refuted: the sum overflows.
(def-gl-thm midpoint-is-right
  :hyp (and (unsigned-byte-p 32 low) (unsigned-byte-p 32 high))
  :concl (equal (midpoint low high) (floor (+ low high) 2)))

; uncovered: eight bits hold a sign and only seven more.
(def-gl-thm forgot-the-sign
  :hyp (unsigned-byte-p 8 x)
  :concl (< x 256)
  :g-bindings `((x ,(gl::g-int 0 1 8))))

(defun share (total people) (/ total people))

; indeterminate: division by a wide symbolic number has no counterpart.
(def-gl-thm a-share-is-no-more-than-the-total
  :hyp (and (unsigned-byte-p 16 total) (unsigned-byte-p 16 people))
  :concl (<= (share total people) total))

; vacuous: no number is both.
(def-gl-thm odd-and-even
  :hyp (and (unsigned-byte-p 8 x) (oddp x) (evenp x))
  :concl (equal x 0))

(defun settle (x) (if (equal x 3) (settle x) x))

; exhausted: the recursion does not end.
(def-gl-thm settle-is-the-identity
  :hyp (unsigned-byte-p 4 x)
  :concl (equal (settle x) x))
