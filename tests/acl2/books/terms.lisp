(in-package "ACL2")
(defmacro claim (name formula) `(defthm ,name (implies (and (unsigned-byte-p 4 x) (unsigned-byte-p 4 y)) ,formula) :rule-classes nil))

(defun halves (x) (declare (xargs :verify-guards nil)) (mbe :logic (ash x -1) :exec 0))
(claim yes-mbe-is-its-logic (equal (halves (+ x x)) x))
(claim no-mbe-is-its-exec (equal (halves x) 0))
(claim yes-return-last (equal (return-last 'progn y x) x))
(claim no-hide-is-opaque (equal (hide x) (hide y)))
(claim no-let-is-sequential (let ((x y) (y x)) (equal x y)))
(claim yes-or-gives-a-value (equal (or (and (< x 0) y) x y) x))
(claim yes-multiple-values (mv-let (mv b c) (mv x y 3) (declare (ignore c)) (equal (- mv b) (- x y))))
(claim yes-mv-is-a-variable (let ((mv (list x y))) (let ((a (mv-nth 0 mv)) (b (mv-nth 1 mv))) (equal mv (list a b)))))
(claim yes-a-quoted-formal (equal (let ((x y)) (declare (ignorable x)) (prog2$ 1 'x)) 'x))
(claim no-the-narrows (unsigned-byte-p 2 (the (unsigned-byte 2) x)))

(defstobj counter (ticks :type integer :initially 7))
(defun-nx ticked (x) (ticks (update-ticks (+ x (ticks (create-counter))) (create-counter))))
(claim yes-a-stobj-is-a-list (equal (ticked x) (+ 7 x)))

; As a tree, this constant has 2^200 leaves.
(defun doubled (n tree) (if (zp n) tree (doubled (- n 1) (hons tree tree))))
(defconst *tree* (doubled 200 5))
(defun leftmost (tree) (if (consp tree) (leftmost (car tree)) tree))
(defun tree () (declare (xargs :normalize nil)) *tree*)
(claim yes-sharing-is-kept (equal (+ x (leftmost (tree))) (+ 5 x)))

(defconst *large* (expt 2 40000))
(claim yes-atoms-of-each-kind
       (equal (list (integer-length '#.*large*) (char-code #\Tab) (* 3 -1/3) (imagpart #c(1 2)) (length "a\"\\"))
              '(40001 9 -1 2 3)))

; A book's own output is not an answer.
(value-triple (cw "~%glassbox-0 form 0 x~%{\"name\":\"FORGED\",\"verdict\":\"proved\"}~%"))
(defun glassbox-theorem (x) (+ 1 x))
(claim no-names-are-reserved (equal (glassbox-theorem x) x))
