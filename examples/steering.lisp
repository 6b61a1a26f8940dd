; Preferred definitions, stobjs, rationals and case splits. Every theorem here is proved.
(in-package "ACL2")
(include-book "centaur/gl/gl" :dir :system)

; A preferred definition whose lemma has a certificate is cited, not assumed.
(defun count-up (n total)
  (if (zp n) total (count-up (1- n) (+ total 1))))

(defun tally (n) (count-up n 0))

(def-gl-thm tally-of-a-byte
  :hyp (unsigned-byte-p 8 n)
  :concl (equal (tally n) n))

(gl::set-preferred-def tally tally-of-a-byte)

(def-gl-thm tallies-add
  :hyp (and (unsigned-byte-p 7 a) (unsigned-byte-p 7 b))
  :concl (equal (tally (+ a b)) (+ (tally a) (tally b))))

; The two recursive calls are the same call, so it is executed once.
(defun keep-odd (xs)
  (cond ((atom xs) nil)
        ((oddp (car xs)) (cons (car xs) (keep-odd (cdr xs))))
        (t (keep-odd (cdr xs)))))

(defun nibbles (n word)
  (if (zp n) nil (cons (logand word 15) (nibbles (1- n) (ash word -4)))))

(def-gl-thm keep-odd-keeps-few
  :hyp (unsigned-byte-p 128 word)
  :concl (<= (len (keep-odd (nibbles 32 word))) 32))

; A stobj is its logical value.
(defstobj counter
  (ticks :type (unsigned-byte 8) :initially 0)
  (history :type (array (unsigned-byte 8) (4)) :initially 0))

(defun tick (counter)
  (declare (xargs :stobjs counter :verify-guards nil))
  (let ((counter (update-historyi (logand (ticks counter) 3) (ticks counter) counter)))
    (update-ticks (logand (+ (ticks counter) 1) 255) counter)))

(def-gl-thm tick-remembers
  :hyp (unsigned-byte-p 8 n)
  :concl (equal (historyi (mod n 4) (tick (update-ticks n (create-counter)))) n))

; A symbolic integer may be scaled by a rational constant.
(def-gl-thm fahrenheit-to-celsius
  :hyp (and (integerp f) (<= 32 f) (<= f 212))
  :concl (equal (round (* 5/9 (- f 32)) 1) (floor (+ (* 10 (- f 32)) 9) 18)))

; Each case has its own variable order.
(def-gl-param-thm shift-then-add
  :hyp (and (unsigned-byte-p 1 wide) (unsigned-byte-p 16 a) (unsigned-byte-p 16 b))
  :concl (<= b (+ (ash a (* 8 wide)) b))
  :param-bindings `((((w 0)) ((wide 0) (a ,(gl::g-int 0 2 17)) (b ,(gl::g-int 1 2 17))))
                    (((w 1)) ((wide 1) (a ,(gl::g-int 16 2 17)) (b ,(gl::g-int 1 2 17)))))
  :param-hyp (equal wide w)
  :cov-bindings (gl::auto-bindings (:nat wide 1) (:nat a 16) (:nat b 16)))
