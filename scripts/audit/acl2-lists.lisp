; Hints for frontend/prelude/acl2-lists.lisp.

(audit from-to-by :measure (nfix (+ 1 (- to from))))
(audit count-stringp search-from-start search-from-end :measure (nfix (- end start)))
(audit merge-lexorder :measure (+ (len x) (len y)))

(audit resize-list
  :lemmas ((defthm one-more (equal (make-list-ac n e (cons e tail)) (cons e (make-list-ac n e tail)))))
  :hints (("Goal" :induct (resize-list x n filler) :expand ((make-list-ac n filler nil)))))

(audit glassbox-nth :measure (len x))
(audit nth mv-nth
  :lemmas ((defthm counts-up
             (implies (and (integerp here) (integerp n)) (equal (glassbox-nth here n x) (nth (- n here) x)))
             :hints (("Goal" :induct (glassbox-nth here n x) :expand ((:free (n) (nth n x))))))
           (defthm mv-nth-is-nth (equal (mv-nth n x) (nth n x)) :hints (("Goal" :in-theory (enable mv-nth))))))

(audit glassbox-update-nth
  :measure (+ (len x) (nfix (+ 1 (- n here)))))

(audit update-nth
  :lemmas ((defthm counts-up
             (implies (and (natp here) (natp n))
                      (equal (glassbox-update-nth here n e x) (if (< n here) x (update-nth (- n here) e x))))
             :hints (("Goal" :induct (glassbox-update-nth here n e x) :in-theory (disable logcount))))))

(audit count-fn
  :lemmas ((defthm none (implies (<= n 0) (equal (count-listp e x n) 0))))
  :hints (("Goal" :in-theory (disable length))))

(audit alphorder :hints (("Goal" :in-theory (e/d (alphorder) (string<= symbol<))
                                 :use (:instance completion-of-< (x y) (y x)))))

(defthm evens-are-no-more (<= (len (evens x)) (len x)) :rule-classes :linear :hints (("Goal" :induct (evens x))))
(audit merge-sort-lexorder :measure (len x) :measure-hints (("Goal" :expand ((evens x)))))
