; Hints for frontend/prelude/library-aig.lisp.

(in-theory (enable aig-atom-p aig-var-p))

(audit aig-env-lookup
  :before ((in-theory (disable glassbox-hash logbitp)))
  :lemmas ((defthm halves-keep-the-entry
             (and (implies (logbitp bit (glassbox-hash key))
                           (equal (hons-assoc-equal key (car (glassbox-halves bit env))) (hons-assoc-equal key env)))
                  (implies (not (logbitp bit (glassbox-hash key)))
                           (equal (hons-assoc-equal key (cdr (glassbox-halves bit env))) (hons-assoc-equal key env)))))
           (defthm candidates-keep-the-entry
             (implies (equal hash (glassbox-hash key))
                      (equal (hons-assoc-equal key (glassbox-candidates hash bits env)) (hons-assoc-equal key env)))
             :hints (("Goal" :in-theory (disable glassbox-halves hons-assoc-equal)))))
  :hints (("Goal" :do-not-induct t :in-theory (enable aig-env-lookup aig-alist-lookup))))

(audit aig-eval :hints (("Goal" :in-theory (enable aig-eval) :induct (our-aig-eval x env))))

; ACL2's passes answer with a status and two graphs. This is the same answer in the form that our rules give.
(defund as-rule (answer)
  (case (mv-nth 0 answer)
    (:subterm (list (mv-nth 1 answer)))
    (:reduced (list (mv-nth 1 answer) (mv-nth 2 answer)))
    (otherwise nil)))

(defmacro defthm-pass (name rule pass)
  `(defthm ,name
     (and (equal (,rule x y) (as-rule (,pass x y)))
          (iff (as-rule (,pass x y)) (not (equal (mv-nth 0 (,pass x y)) :fail))))
     :hints (("Goal" :in-theory (e/d (as-rule ,pass) (aig-negation-p aig-not))))))

(audit glassbox-simplify-and
  :before ((defthm negation-commutes (equal (aig-negation-p x y) (aig-negation-p y x))
             :hints (("Goal" :in-theory (enable aig-negation-p))))
           (defthm-pass absorbs glassbox-absorb aig-and-pass2a)
           (defthm-pass overlaps glassbox-overlap aig-and-pass3)
           (defthm-pass subsumption glassbox-subsume aig-and-pass4a)
           (defthm-pass resolves glassbox-resolve aig-and-pass5)
           (defthm-pass substitutes glassbox-substitute aig-and-pass6a)
           (in-theory (disable glassbox-absorb glassbox-overlap glassbox-subsume
                               glassbox-resolve glassbox-substitute))))

(audit aig-binary-and
  :before ((defthm as-rule-of-parts
             (equal (as-rule (list (mv-nth 0 answer) (mv-nth 1 answer) (mv-nth 2 answer))) (as-rule answer))
             :hints (("Goal" :in-theory (enable as-rule))))
           (defthm as-rule-of-subterm (equal (as-rule (list :subterm x y)) (list x))
             :hints (("Goal" :in-theory (enable as-rule))))
           (defthm simplifies (equal (glassbox-simplify-and x y) (as-rule (aig-and-main x y)))
             :hints (("Goal" :do-not-induct t
                             :in-theory (e/d (aig-and-main aig-and-dumb aig-and-pass1 aig-and-pass2 aig-and-pass4
                                              aig-and-pass6)
                                             (mv-nth)))))
           (in-theory (e/d (as-rule) (glassbox-simplify-and))))
  :measure (+ (aig-and-count x) (aig-and-count y))
  :measure-hints (("Goal" :use (:termination-theorem aig-binary-and)))
  :lemmas ((defthm last-pass-keeps
             (let ((answer (aig-and-pass6a x y)))
               (implies (not (member (mv-nth 0 answer) '(:subterm :reduced))) (equal answer (list :fail x y))))
             :rule-classes nil
             :hints (("Goal" :in-theory (enable aig-and-pass6a))))
           (defthm failure-keeps
             (let ((answer (aig-and-main x y)))
               (implies (not (member (mv-nth 0 answer) '(:subterm :reduced)))
                        (and (equal (mv-nth 1 answer) x) (equal (mv-nth 2 answer) y))))
             :hints (("Goal" :do-not-induct t
                             :use (last-pass-keeps absorbs overlaps subsumption resolves
                                   (:instance absorbs (x y) (y x))
                                   (:instance subsumption (x y) (y x))
                                   (:instance substitutes (x y) (y x)))
                             :in-theory (e/d (aig-and-main aig-and-pass2 aig-and-pass4 aig-and-pass6)
                                             (absorbs overlaps subsumption resolves substitutes))))))
  :hints (("Goal" :in-theory (enable aig-binary-and) :induct (our-aig-binary-and x y))))
