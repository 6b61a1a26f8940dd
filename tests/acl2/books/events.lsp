(include-book "bridge/glassbox" :ttags :all)

(def-gl-thm yes-plain :hyp (unsigned-byte-p 8 x) :concl (equal (logand x 255) x))
(def-gl-thm no-false :hyp (unsigned-byte-p 8 x) :concl (equal (logand x 127) x))
(def-gl-param-thm yes-cases
  :hyp (unsigned-byte-p 8 x) :concl (equal (logior x x) x)
  :param-hyp (equal (logand x 1) low)
  :param-bindings `((((low 0)) ,(gl::auto-bindings (:nat x 8))) (((low 1)) ,(gl::auto-bindings (:nat x 8))))
  :cov-bindings (gl::auto-bindings (:nat x 8)))
(def-gl-thm covered-side-goals
  :hyp (unsigned-byte-p 8 x) :concl (< x 0) :g-bindings (gl::auto-bindings (:nat x 8)) :test-side-goals t)
(def-gl-thm no-side-goals
  :hyp (unsigned-byte-p 8 x) :concl (< x 0) :g-bindings (gl::auto-bindings (:nat x 7)) :test-side-goals t)

; The clause is what is proved, whatever the hint says.
(defthm yes-by-gl-hint (implies (unsigned-byte-p 8 x) (equal (logxor x x) 0))
  :hints ((gl::gl-hint :hyp t :concl nil :g-bindings nil)))
(defthm no-by-gl-hint (implies (unsigned-byte-p 8 x) (equal (logxor x 1) 0))
  :hints ((gl::gl-hint :hyp t :concl t :g-bindings nil)))

; Nothing can run WEIGHT on so large a number, so the proof needs ACL2's theorem.
(defun weight (n x) (if (zp n) (ifix x) (weight (- n 1) x)))
(defthm weight-for-gl (equal (weight n x) (ifix x)) :rule-classes nil)
(gl::set-preferred-def weight weight-for-gl)
(def-gl-thm yes-by-a-lemma :hyp (unsigned-byte-p 8 x) :concl (equal (weight (expt 2 100) x) x) :rule-classes nil)

; GL takes its latest clause processor, which must not displace glassbox.
(table gl::latest-greatest-gl-clause-proc 'gl::clause-proc 'gl::glcp)
(def-gl-thm yes-later :hyp (unsigned-byte-p 8 x) :concl (equal (logand x x) x))
