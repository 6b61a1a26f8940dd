; Functions built into ACL2: lists, sets, trees, and sequences, which are lists or strings.

(defun binary-append (x y) (if (consp x) (cons (car x) (binary-append (cdr x) y)) y))
(defun revappend (x y) (if (consp x) (revappend (cdr x) (cons (car x) y)) y))
(defun true-list-fix (x) (binary-append x nil))
(defun last (x) (if (consp (cdr x)) (last (cdr x)) x))
(defun take (n x) (if (posp n) (cons (car x) (take (+ -1 n) (cdr x))) nil))
(defun first-n-ac (n x reversed) (revappend reversed (take n x)))
(defun nthcdr (n x) (if (posp n) (nthcdr (+ -1 n) (cdr x)) x))
(defun butlast (x n) (take (- (len x) (nfix n)) x))
(defun make-list-ac (n element tail) (if (posp n) (make-list-ac (+ -1 n) element (cons element tail)) tail))
(defun all-but-last (x) (butlast x 1))
(defun and-list (x) (if (member-equal nil x) nil t))
(defun all-nils (x) (if (consp x) (if (car x) nil (all-nils (cdr x))) t))
(defun or-list (x) (not (all-nils x)))
(defun evens (x) (if (consp x) (cons (car x) (evens (cddr x))) nil))
(defun odds (x) (evens (cdr x)))
(defun tails (x) (if (consp x) (cons x (tails (cdr x))) nil))

(defun from-to-by (from to by)
  (and (integerp from) (integerp to) (posp by) (<= from to) (cons from (from-to-by (+ from by) to by))))

(defun resize-list (x n filler)
  (cond ((zp n) nil)
        ((consp x) (cons (car x) (resize-list (cdr x) (+ -1 n) filler)))
        (t (make-list-ac n filler nil))))

; Indexing counts up to the index: a symbolic index then meets comparisons with constants, not a chain of subtractions.

(defun glassbox-nth (here n x)
  (if (consp x) (if (< here n) (glassbox-nth (+ 1 here) n (cdr x)) (car x)) nil))
(defun nth (n x) (if (integerp n) (glassbox-nth 0 n x) (car x)))
(defun mv-nth (n x) (if (integerp n) (glassbox-nth 0 n x) (car x)))

; Past the index it stops only at a power of two, so a symbolic index merges each element a logarithmic number of times.
(defun glassbox-update-nth (here n element x)
  (if (and (integerp here) (integerp n) (or (<= here n) (and (< 1 (logcount here)) (consp x))))
      (cons (if (equal here n) element (car x)) (glassbox-update-nth (+ 1 here) n element (cdr x)))
    x))
(defun update-nth (n element x) (glassbox-update-nth 0 (nfix n) element x))
(defun update-nth-array (field n element x) (update-nth field (update-nth n element (nth field x)) x))

; Lists as sets

(defun member-equal (e x) (if (consp x) (if (equal e (car x)) x (member-equal e (cdr x))) nil))
(defun subsetp-equal (x y) (if (consp x) (and (member-equal (car x) y) (subsetp-equal (cdr x) y)) t))
(defun set-equalp-equal (x y) (and (subsetp-equal x y) (subsetp-equal y x)))
(defun intersectp-equal (x y) (and (consp x) (if (member-equal (car x) y) t (intersectp-equal (cdr x) y))))
(defun no-duplicatesp-equal (x)
  (if (consp x) (if (member-equal (car x) (cdr x)) nil (no-duplicatesp-equal (cdr x))) t))
(defun mempos (e x) (- (len x) (len (member-equal e x))))
(defun subsequencep (x y)
  (or (atom x) (let ((found (member-equal (car x) y))) (and found (subsequencep (cdr x) (cdr found))))))
(defun add-to-set-equal (e x) (if (member-equal e x) x (cons e x)))

(defun set-difference-equal (x y)
  (and (consp x)
       (let ((others (set-difference-equal (cdr x) y)))
         (if (member-equal (car x) y) others (cons (car x) others)))))

(defun intersection-equal (x y)
  (and (consp x)
       (let ((others (intersection-equal (cdr x) y)))
         (if (member-equal (car x) y) (cons (car x) others) others))))

(defun union-equal (x y) (append (set-difference-equal x y) y))

(defun remove-equal (e x)
  (and (consp x)
       (let ((others (remove-equal e (cdr x))))
         (if (equal e (car x)) others (cons (car x) others)))))

(defun remove1-equal (e x)
  (and (consp x) (if (equal e (car x)) (cdr x) (cons (car x) (remove1-equal e (cdr x))))))

(defun remove-duplicates-equal (x)
  (and (consp x)
       (let ((others (remove-duplicates-equal (cdr x))))
         (if (member-equal (car x) (cdr x)) others (cons (car x) others)))))

(defun duplicates (x)
  (and (consp x)
       (let ((others (duplicates (cdr x))))
         (if (member-equal (car x) (cdr x)) (add-to-set-equal (car x) others) others))))

; Trees

(defun subst (new old tree)
  (if (equal tree old)
      new
    (if (consp tree) (cons (subst new old (car tree)) (subst new old (cdr tree))) tree)))

(defun sublis (alist tree)
  (if (consp tree)
      (cons (sublis alist (car tree)) (sublis alist (cdr tree)))
    (cdr (or (assoc-equal tree alist) (cons tree tree)))))

; Sequences

(defun glassbox-elements (sequence) (if (stringp sequence) (coerce sequence 'list) sequence))
(defun glassbox-like (sequence elements) (if (stringp sequence) (coerce elements 'string) elements))

(defun length (x) (if (stringp x) (len (coerce x 'list)) (len x)))
(defun reverse (x) (glassbox-like x (revappend (glassbox-elements x) nil)))
(defun subseq-list (x start end) (take (- end start) (nthcdr start x)))
(defun subseq (x start end) (glassbox-like x (subseq-list (glassbox-elements x) start (or end (length x)))))

(defun position-equal-ac (e x passed)
  (and (consp x) (if (equal e (car x)) (fix passed) (position-equal-ac e (cdr x) (+ 1 passed)))))
(defun position-equal (e x) (position-equal-ac e (glassbox-elements x) 0))

(defun substitute-ac (new old x reversed)
  (if (consp x)
      (substitute-ac new old (cdr x) (cons (if (equal (car x) old) new (car x)) reversed))
    (revappend reversed nil)))
(defun substitute (new old x) (glassbox-like x (substitute-ac new old (glassbox-elements x) nil)))

(defun count-listp (e x n)
  (if (and (consp x) (posp n)) (+ (if (equal e (car x)) 1 0) (count-listp e (cdr x) (+ -1 n))) 0))

(defun count-stringp (e text start end)
  (if (and (integerp start) (integerp end) (< start end))
      (+ (if (equal e (char text start)) 1 0) (count-stringp e text (+ 1 start) end))
    0))

(defun count-fn (e x start end)
  (let ((end (or end (length x))))
    (if (stringp x) (count-stringp e x start end) (count-listp e (nthcdr start x) (- end start)))))

(defun search-from-start (part whole start end)
  (and (integerp start)
       (integerp end)
       (let ((stop (+ start (length part))))
         (if (equal part (subseq whole start stop))
             start
           (and (< stop end) (search-from-start part whole (+ 1 start) end))))))

(defun search-from-end (part whole start end found)
  (and (integerp start)
       (integerp end)
       (let* ((stop (+ start (length part)))
              (found (if (equal part (subseq whole start stop)) start found)))
         (if (< stop end) (search-from-end part whole (+ 1 start) end found) found))))

(defun search-fn (part whole from-end test start1 start2 end1 end2 end1-given end2-given)
  (let* ((end1 (if end1-given end1 (length part)))
         (end2 (if end2-given end2 (length whole)))
         (part (subseq part start1 end1))
         (part (if (equal test 'char-equal) (string-downcase part) part))
         (whole (if (equal test 'char-equal) (string-downcase whole) whole)))
    (cond ((< (- end2 start2) (- end1 start1)) nil)
          (from-end (search-from-end part whole start2 end2 nil))
          (t (search-from-start part whole start2 end2)))))

; The total order: rationals, complex numbers, characters, strings, symbols, other atoms, conses.

(defun glassbox-rank (x)
  (cond ((rationalp x) 0) ((acl2-numberp x) 1) ((characterp x) 2) ((stringp x) 3) ((symbolp x) 4) (t 5)))

(defun alphorder (x y)
  (let ((rank (glassbox-rank x)))
    (if (equal rank (glassbox-rank y))
        (case rank
          ((0 1) (<= x y))
          (2 (char<= x y))
          (3 (if (string<= x y) t nil))
          (4 (not (symbol< y x)))
          (otherwise (bad-atom<= x y)))
      (< rank (glassbox-rank y)))))

(defun lexorder (x y)
  (if (consp x)
      (and (consp y) (if (equal (car x) (car y)) (lexorder (cdr x) (cdr y)) (lexorder (car x) (car y))))
    (or (consp y) (alphorder x y))))

(defun merge-lexorder (x y reversed)
  (if (and (consp x) (consp y))
      (if (lexorder (car x) (car y))
          (merge-lexorder (cdr x) y (cons (car x) reversed))
        (merge-lexorder x (cdr y) (cons (car y) reversed)))
    (revappend reversed (if (consp x) x y))))

(defun merge-sort-lexorder (x)
  (if (consp (cdr x)) (merge-lexorder (merge-sort-lexorder (evens x)) (merge-sort-lexorder (odds x)) nil) x))
