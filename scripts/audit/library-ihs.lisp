; Hints for frontend/prelude/library-ihs.lisp.

(encapsulate ()
  (local (include-book "centaur/bitops/ihsext-basics" :dir :system))
  (defthm append-by-shift
    (equal (logior (loghead size low) (ash high (nfix size))) (logapp size low high))
    :rule-classes nil
    :hints (("Goal" :in-theory (enable* ihsext-inductions ihsext-recursive-redefs)))))

(include-book "arithmetic-5/top" :dir :system)
(in-theory (enable lognot))

(audit logapp :hints (("Goal" :use append-by-shift :in-theory '(our-logapp))))
(audit logcons :hints (("Goal" :use (:instance append-by-shift (size 1) (low (bfix low)) (high x)))))
(audit logrev1 :hints (("Goal" :in-theory (e/d (logrev1) (logcar logcdr logcons)))))
(audit wrb
  :lemmas ((defthm only-low-bits (equal (logapp size (loghead size x) high) (logapp size x high))))
  :hints (("Goal" :in-theory (e/d (wrb) (logapp loghead logtail)))))
