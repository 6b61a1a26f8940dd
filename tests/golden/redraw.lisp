; The theorem of the golden certificate whose evidence redraws a fast adder as a ripple.

(in-package "ACL2")

; The carries out of the columns, by joining spans of twice the length at each level.
(defun carries (levels span makes passes)
  (if (zp levels)
      makes
    (carries (1- levels)
             (* 2 span)
             (logior makes (logand passes (ash makes span)))
             (logand passes (ash passes span)))))

(defun prefix-add (x y)
  (logxor x y (ash (carries 5 1 (logand x y) (logxor x y)) 1)))

(defun add-rows (rows a b sum carry)
  (if (zp rows)
      (prefix-add sum carry)
    (let ((row (if (logbitp 0 b) a 0)))
      (add-rows (1- rows) (ash a 1) (ash b -1)
                (logxor sum carry row)
                (ash (logior (logand sum carry) (logand row (logior sum carry))) 1)))))

(def-gl-thm rows-multiply
  :hyp (and (unsigned-byte-p 16 a) (unsigned-byte-p 16 b))
  :concl (equal (logand (add-rows 16 a b 0 0) #xFFFFFFFF) (* a b)))
