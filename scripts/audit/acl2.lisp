; Hints for frontend/prelude/acl2.lisp.

(audit hide :hints (("Goal" :expand ((hide x)))))

(audit pseudo-termp pseudo-term-listp
  :lemmas ((defun on-terms (list-p x)
             (cond ((atom x) list-p)
                   (list-p (list (on-terms nil (car x)) (on-terms t (cdr x))))
                   (t (list (on-terms t (cdr x)) (on-terms nil (caddr (car x)))))))
           (defthm term-lists-are-lists (implies (pseudo-term-listp x) (true-listp x)))
           (defthm both
             (if list-p
                 (equal (our-pseudo-term-listp x) (pseudo-term-listp x))
               (equal (our-pseudo-termp x) (pseudo-termp x)))
             :rule-classes nil
             :hints (("Goal" :induct (on-terms list-p x) :expand ((pseudo-termp x) (our-pseudo-termp x))))))
  :hints (("Goal" :use ((:instance both (list-p t)) (:instance both (list-p nil))))))

(audit all-vars1 all-vars1-lst
  :lemmas ((defun on-variables (list-p x found)
             (cond ((atom x) found)
                   (list-p (list (on-variables nil (car x) found) (on-variables t (cdr x) (all-vars1 (car x) found))))
                   (t (on-variables t (cdr x) found))))
           (defthm both
             (if list-p
                 (equal (our-all-vars1-lst x found) (all-vars1-lst x found))
               (equal (our-all-vars1 x found) (all-vars1 x found)))
             :rule-classes nil
             :hints (("Goal" :induct (on-variables list-p x found)))))
  :hints (("Goal" :use ((:instance both (list-p t) (x terms)) (:instance both (list-p nil) (x term))))))
