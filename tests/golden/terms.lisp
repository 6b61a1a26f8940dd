; Theorems whose certificates need format 2.
(defun steps (n) (if (zp n) 0 (+ 2 (steps (- n 1)))))
(defthm steps-are-double (equal (steps n) (* 2 (nfix n))))

(defun glue (xs ys) (if (atom xs) ys (cons (car xs) (glue (cdr xs) ys))))
(defthm length-of-glue (equal (len (glue xs ys)) (+ (len xs) (len ys))))

(encapsulate (((box *) => *))
  (local (defun box (x) (declare (ignore x)) 0))
  (defthm box-is-a-nibble (unsigned-byte-p 4 (box x))))
(def-gl-thm masking-the-box-does-nothing :hyp t :concl (equal (logand 15 (box x)) (box x)))
