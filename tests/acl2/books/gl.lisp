(in-package "ACL2")
(include-book "centaur/gl/gl" :dir :system)
(include-book "centaur/gl/defthm-using-gl" :dir :system)
(include-book "std/testing/must-fail" :dir :system)
(include-book "std/util/defaggregate" :dir :system)

(std::defaggregate point (x y))

(def-gl-thm yes-with-bindings
  :hyp (unsigned-byte-p 8 x) :concl (equal (point->y (point 0 x)) x) :rule-classes nil
  :g-bindings `((x ,(g-int 0 1 9))))
(def-gl-thm yes-without-bindings :hyp (unsigned-byte-p 8 x) :concl (< x 256) :rule-classes nil)
(def-gl-thm open-narrow-bindings
  :hyp (unsigned-byte-p 8 x) :concl (natp x) :rule-classes nil :g-bindings (gl::auto-bindings (:nat x 7)))
(def-gl-thm open-side-goals
  :hyp (unsigned-byte-p 8 x) :concl (< x 0) :g-bindings (gl::auto-bindings (:nat x 8)) :test-side-goals t)
(gl::gl-thm no-unnamed :hyp (unsigned-byte-p 8 x) :concl (< x 255))
(gl::defthm-using-gl yes-using-gl :hyp (unsigned-byte-p 8 x) :concl (natp (logcount x)))
(def-gl-rule yes-a-rule :hyp (unsigned-byte-p 8 x) :concl (natp (+ 1 x)))
(must-fail (def-gl-thm meant-to-fail :hyp t :concl nil :g-bindings nil :rule-classes nil))

(defmacro by-parity (name &rest parities)
  `(def-gl-param-thm ,name
     :hyp (unsigned-byte-p 8 x) :concl (< x 256) :rule-classes nil
     :param-hyp (equal (logand x 1) low)
     :param-bindings ',(pairlis$ (pairlis$ (pairlis-x1 'low (pairlis$ parities nil)) nil)
                                 (make-list (len parities) :initial-element '(nil)))))
(by-parity yes-both-cases 0 1)
(by-parity open-one-case 0)

(defthm no-a-hint (implies (unsigned-byte-p 8 x) (< x 200)) :rule-classes nil
  :hints ((gl::gl-hint :hyp (unsigned-byte-p 8 x) :concl (natp x) :g-bindings (gl::auto-bindings (:nat x 8)))))
