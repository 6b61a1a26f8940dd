; Functions of the aig books. An AIG is t, nil, a variable, (x . nil) for the negation of x, or (x . y) for x and y.

; book: centaur/aig/aig-base
(defun aig-atom-p (x) (if (consp x) (if (car x) nil (if (cdr x) t nil)) t))
(defun aig-var-p (x) (and (aig-atom-p x) (not (booleanp x))))

; A variable that is not bound is true.
(defun aig-alist-lookup (variable alist) (let ((entry (hons-assoc-equal variable alist))) (if entry (cdr entry) t)))

; A look-up halves the environment by one bit after another of a hash of the keys. Each halving is remembered, so all
; the variables together cost n log n, where a search from the front would cost n squared.
(defun glassbox-hash-characters (characters hash)
  (if (consp characters)
      (glassbox-hash-characters (cdr characters) (logand (+ (* 31 hash) (char-code (car characters))) #xFFFFF))
    hash))
(defun glassbox-hash (key)
  (declare (glassbox-memoize))
  (if (integerp key) key (glassbox-hash-characters (coerce (if (symbolp key) (symbol-name key) key) 'list) 0)))
(defun glassbox-halves (bit env)
  (declare (glassbox-memoize))
  (if (consp env)
      (let ((halves (glassbox-halves bit (cdr env))))
        (if (logbitp bit (glassbox-hash (car (car env))))
            (cons (cons (car env) (car halves)) (cdr halves))
          (cons (car halves) (cons (car env) (cdr halves)))))
    nil))
(defun glassbox-candidates (hash bits env)
  (if (and (posp bits) (consp (cdr (cdr (cdr env)))))
      (let ((halves (glassbox-halves (- 20 bits) env)))
        (glassbox-candidates hash (- bits 1) (if (logbitp (- 20 bits) hash) (car halves) (cdr halves))))
    env))

(defun aig-env-lookup (variable env)
  (if (aig-alist-lookup variable (glassbox-candidates (glassbox-hash variable) 20 env)) t nil))

; Both operands are evaluated before either is tested, so that symbolic execution has no branch to explore.
(defun aig-eval (x env)
  (declare (glassbox-memoize))
  (cond ((aig-atom-p x) (if (booleanp x) x (aig-env-lookup x env)))
        ((cdr x) (let ((left (aig-eval (car x) env)) (right (aig-eval (cdr x) env))) (if left right nil)))
        (t (if (aig-eval (car x) env) nil t))))

(defun aig-eval-list (x env) (and (consp x) (cons (aig-eval (car x) env) (aig-eval-list (cdr x) env))))

(defun aig-eval-alist (x env)
  (and (consp x)
       (let ((others (aig-eval-alist (cdr x) env)))
         (if (consp (car x)) (acons (caar x) (aig-eval (cdar x) env) others) others))))

(defun aig-not (x) (cond ((booleanp x) (not x)) ((and (consp x) (not (cdr x))) (car x)) (t (list x))))
(defun aig-negation-p (x y) (or (equal y (list x)) (equal x (list y))))

(defun aig-and-dumb (x y)
  (cond ((not (and x y)) nil)
        ((equal x t) y)
        ((or (equal y t) (equal x y)) x)
        (t (if (aig-negation-p x y) nil (cons x y)))))

; A book can see the graph that aig-and builds, so it must apply the same two-level rules as ACL2's, in the same order.
; Each rule gives nil if it does not apply, a list of the result, or a list of two simpler operands.

(defun glassbox-and-p (x) (and (car x) (cdr x) t))
(defun glassbox-nand-p (x) (and (not (cdr x)) (glassbox-and-p (car x))))
(defun glassbox-operand-p (x gate) (or (equal x (car gate)) (equal x (cdr gate))))
(defun glassbox-denies-p (x gate) (or (aig-negation-p (car gate) x) (aig-negation-p (cdr gate) x)))
(defun glassbox-conflict-p (gate other) (or (glassbox-denies-p (car other) gate) (glassbox-denies-p (cdr other) gate)))

(defun glassbox-absorb (x y)
  (and (glassbox-and-p x) (if (glassbox-denies-p y x) (list nil) (and (glassbox-operand-p y x) (list x)))))

(defun glassbox-overlap (x y)
  (and (glassbox-and-p x)
       (glassbox-and-p y)
       (cond ((glassbox-conflict-p x y) (list nil))
             ((glassbox-operand-p (car y) x) (list x (cdr y)))
             ((glassbox-operand-p (cdr y) x) (list x (car y)))
             (t nil))))

(defun glassbox-subsume (x y)
  (and (glassbox-nand-p x)
       (or (glassbox-denies-p y (car x)) (and (glassbox-and-p y) (glassbox-conflict-p (car x) y)))
       (list y)))

(defun glassbox-splits-p (kept dropped gate)
  (or (and (equal kept (car gate)) (aig-negation-p dropped (cdr gate)))
      (and (equal kept (cdr gate)) (aig-negation-p dropped (car gate)))))

(defun glassbox-resolve (x y)
  (and (glassbox-nand-p x)
       (glassbox-nand-p y)
       (cond ((glassbox-splits-p (caar x) (cdar x) (car y)) (list (aig-not (caar x))))
             ((glassbox-splits-p (cdar x) (caar x) (car y)) (list (aig-not (cdar x))))
             (t nil))))

(defun glassbox-substitute (x y)
  (and (glassbox-nand-p x)
       (let ((left (caar x)) (right (cdar x)))
         (cond ((equal y left) (list y (aig-not right)))
               ((equal y right) (list y (aig-not left)))
               ((not (glassbox-and-p y)) nil)
               ((glassbox-operand-p right y) (list (aig-not left) y))
               ((glassbox-operand-p left y) (list (aig-not right) y))
               (t nil)))))

(defun glassbox-simplify-and (x y)
  (if (or (booleanp x) (booleanp y) (equal x y) (aig-negation-p x y))
      (list (aig-and-dumb x y))
    (or (glassbox-absorb y x) (glassbox-absorb x y)
        (glassbox-overlap x y)
        (glassbox-subsume y x) (glassbox-subsume x y)
        (glassbox-resolve x y)
        (glassbox-substitute y x) (glassbox-substitute x y))))

(defun aig-binary-and (x y)
  (let ((simpler (glassbox-simplify-and x y)))
    (cond ((cdr simpler) (aig-binary-and (car simpler) (cadr simpler)))
          (simpler (car simpler))
          (t (cons x y)))))

(defun aig-binary-or (x y) (if (and x y) (aig-not (aig-binary-and (aig-not x) (aig-not y))) (or x y)))
(defun aig-xor (x y) (aig-binary-or (aig-binary-and x (aig-not y)) (aig-binary-and y (aig-not x))))
(defun aig-iff (x y) (aig-binary-or (aig-binary-and x y) (aig-binary-and (aig-not x) (aig-not y))))
(defun aig-implies-fn (x y) (aig-not (aig-binary-and x (aig-not y))))

(defun aig-ite-fn (test then else)
  (cond ((not test) else)
        ((or (equal test t) (equal then else)) then)
        ((equal then t) (aig-binary-or test else))
        (t (aig-binary-or (aig-binary-and test then) (aig-binary-and (aig-not test) else)))))

(defun aig-not-list (x) (and (consp x) (cons (aig-not (car x)) (aig-not-list (cdr x)))))
(defun aig-and-list (x) (if (consp x) (aig-binary-and (car x) (aig-and-list (cdr x))) t))
(defun aig-or-list (x) (and (consp x) (aig-binary-or (car x) (aig-or-list (cdr x)))))

(defun aig-restrict (x alist)
  (declare (glassbox-memoize))
  (cond ((aig-atom-p x) (let ((entry (and (aig-var-p x) (hons-assoc-equal x alist)))) (if entry (cdr entry) x)))
        ((cdr x) (aig-binary-and (aig-restrict (car x) alist) (aig-restrict (cdr x) alist)))
        (t (aig-not (aig-restrict (car x) alist)))))

(defun aig-compose (x alist)
  (declare (glassbox-memoize))
  (cond ((aig-atom-p x) (if (booleanp x) x (aig-alist-lookup x alist)))
        ((cdr x) (aig-binary-and (aig-compose (car x) alist) (aig-compose (cdr x) alist)))
        (t (aig-not (aig-compose (car x) alist)))))
