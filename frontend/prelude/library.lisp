; Functions of the std books: fixing, lists and association lists.

; book: std/basic/defs
(defun bfix (x) (if (equal x 1) 1 0))
(defun lbfix (x) (bfix x))
(defun lnfix (x) (nfix x))
(defun lifix (x) (ifix x))
(defun char-fix (x) (if (characterp x) x (code-char 0)))
(defun str-fix (x) (if (stringp x) x ""))
(defun maybe-bitp (x) (if x (bitp x) t))
(defun maybe-natp (x) (if x (natp x) t))
(defun maybe-posp (x) (if x (posp x) t))
(defun maybe-integerp (x) (if x (integerp x) t))
(defun maybe-stringp (x) (if x (stringp x) t))
(defun tuplep (n x) (and (true-listp x) (equal (len x) n)))

; book: std/basic/arith-equiv-defs
(defun bool->bit (x) (if x 1 0))
(defun bit->bool (x) (equal x 1))
(defun negp (x) (and (integerp x) (< x 0)))
(defun int-equiv (x y) (equal (ifix x) (ifix y)))
(defun nat-equiv (x y) (equal (nfix x) (nfix y)))
(defun bit-equiv (x y) (equal (equal x 1) (equal y 1)))

; book: centaur/fty/basetypes
(defun bool-fix (x) (if x t nil))

; book: std/basic/pos-fix
(defun pos-fix (x) (if (posp x) x 1))

; book: std/lists/list-defuns
(defun list-fix (x) (true-list-fix x))
(defun llist-fix (x) (true-list-fix x))
(defun list-equiv (x y) (equal (true-list-fix x) (true-list-fix y)))
(defun set-equiv (x y) (set-equalp-equal x y))
(defun binary-append-without-guard (x y) (append x y))
(defun revappend-without-guard (x y) (revappend x y))
(defun rev (x) (revappend x nil))
(defun rcons (e x) (append x (list e)))
(defun repeat (n e) (make-list-ac n e nil))
(defun replicate (n e) (make-list-ac n e nil))
(defun first-n (n x) (take n x))
(defun rest-n (n x) (nthcdr n x))
(defun final-cdr (x) (if (consp x) (final-cdr (cdr x)) x))
(defun flatten (x) (and (consp x) (append (car x) (flatten (cdr x)))))
(defun same-lengthp (x y) (equal (len x) (len y)))
(defun all-equalp (e x) (if (consp x) (and (equal (car x) e) (all-equalp e (cdr x))) t))
(defun prefixp (x y) (if (consp x) (and (consp y) (equal (car x) (car y)) (prefixp (cdr x) (cdr y))) t))
(defun suffixp (x y) (if (equal x y) t (and (consp y) (suffixp x (cdr y)))))
(defun duplicity (e x) (if (consp x) (+ (if (equal e (car x)) 1 0) (duplicity e (cdr x))) 0))

; book: std/lists/index-of
(defun index-of (e x) (position-equal-ac e x 0))

; book: std/alists/alist-defuns
(defun alist-keys (x)
  (and (consp x) (if (consp (car x)) (cons (caar x) (alist-keys (cdr x))) (alist-keys (cdr x)))))
(defun alist-vals (x)
  (and (consp x) (if (consp (car x)) (cons (cdar x) (alist-vals (cdr x))) (alist-vals (cdr x)))))
(defun hons-rassoc-equal (value x)
  (and (consp x) (if (and (consp (car x)) (equal value (cdar x))) (car x) (hons-rassoc-equal value (cdr x)))))

; book: misc/hons-help
(defun make-fal (entries onto)
  (if (consp entries)
      (let ((others (make-fal (cdr entries) onto)))
        (if (consp (car entries)) (cons (car entries) others) others))
    onto))
