; Functions built into ACL2: characters, strings and symbols. What is not a character has the code 0.

(defun upper-case-p (c) (and (< 64 (char-code c)) (< (char-code c) 91)))
(defun lower-case-p (c) (and (< 96 (char-code c)) (< (char-code c) 123)))
(defun alpha-char-p (c) (or (upper-case-p c) (lower-case-p c)))
(defun standard-char-p (c) (let ((code (char-code c))) (or (equal code 10) (and (< 31 code) (< code 127)))))
(defun char-upcase (c) (code-char (if (lower-case-p c) (+ -32 (char-code c)) (char-code c))))
(defun char-downcase (c) (code-char (if (upper-case-p c) (+ 32 (char-code c)) (char-code c))))
(defun char< (c d) (< (char-code c) (char-code d)))
(defun char> (c d) (< (char-code d) (char-code c)))
(defun char<= (c d) (<= (char-code c) (char-code d)))
(defun char>= (c d) (<= (char-code d) (char-code c)))
(defun char-equal (c d) (equal (char-downcase c) (char-downcase d)))

; The function behind the macro digit-char-p.
(defun our-digit-char-p (c radix)
  (let* ((code (char-code c))
         (digit (cond ((and (< 47 code) (< code 58)) (+ -48 code))
                      ((upper-case-p c) (+ -55 code))
                      ((lower-case-p c) (+ -87 code))
                      (t nil))))
    (and digit (< digit radix) digit)))

(defun digit-to-char (n) (if (integer-range-p 0 16 n) (code-char (+ n (if (< n 10) 48 55))) #\0))

; Strings

(defun char (text n) (nth n (coerce text 'list)))
(defun string (x) (if (stringp x) x (if (symbolp x) (symbol-name x) (coerce (list x) 'string))))
(defun standard-string-p (text) (and (atom text) (standard-char-listp (coerce text 'list))))
(defun make-character-list (x) (and (consp x) (cons (code-char (char-code (car x))) (make-character-list (cdr x)))))
(defun string-append (x y) (coerce (append (coerce x 'list) (coerce y 'list)) 'string))
(defun string-append-lst (texts) (if (consp texts) (string-append (car texts) (string-append-lst (cdr texts))) ""))
(defun string-upcase1 (x) (and (consp x) (cons (char-upcase (car x)) (string-upcase1 (cdr x)))))
(defun string-downcase1 (x) (and (consp x) (cons (char-downcase (car x)) (string-downcase1 (cdr x)))))
(defun string-upcase (text) (coerce (string-upcase1 (coerce text 'list)) 'string))
(defun string-downcase (text) (coerce (string-downcase1 (coerce text 'list)) 'string))

; The comparisons give the first position at which the strings differ.
(defun string<-l (x y position)
  (and (consp y)
       (if (and (consp x) (equal (car x) (car y)))
           (string<-l (cdr x) (cdr y) (+ 1 position))
         (and (or (atom x) (char< (car x) (car y))) position))))
(defun string< (x y) (string<-l (coerce x 'list) (coerce y 'list) 0))
(defun string> (x y) (string< y x))
(defun string<= (x y) (if (equal x y) (length x) (string< x y)))
(defun string>= (x y) (string<= y x))

(defun string-equal1 (x y start end)
  (let ((start (nfix start)))
    (if (< start (ifix end))
        (and (char-equal (char x start) (char y start)) (string-equal1 x y (+ 1 start) end))
      t)))
(defun string-equal (x y) (and (equal (length x) (length y)) (string-equal1 x y 0 (length x))))

; Atoms as characters

(defun print-base-p (base) (case base ((2 8 10 16) t) (otherwise nil)))

(defun explode-nonnegative-integer (n base digits)
  (if (and (posp n) (print-base-p base))
      (explode-nonnegative-integer (floor n base) base (cons (digit-to-char (mod n base)) digits))
    (or digits (list #\0))))

(defun glassbox-explode-integer (n base)
  (let ((digits (explode-nonnegative-integer (abs n) base nil)))
    (if (< n 0) (cons #\- digits) digits)))

(defun glassbox-explode-rational (x base)
  (if (integerp x)
      (glassbox-explode-integer x base)
    (append (glassbox-explode-integer (numerator x) base) (list #\/) (glassbox-explode-integer (denominator x) base))))

(defun explode-atom (x base)
  (cond ((rationalp x) (glassbox-explode-rational x base))
        ((acl2-numberp x)
         (append (coerce "#C(" 'list) (glassbox-explode-rational (realpart x) base)
                 (coerce " " 'list) (glassbox-explode-rational (imagpart x) base)
                 (coerce ")" 'list)))
        ((characterp x) (list x))
        (t (coerce (if (stringp x) x (symbol-name x)) 'list))))

; Symbols

(defun symbol< (x y)
  (if (equal (symbol-name x) (symbol-name y))
      (string< (symbol-package-name x) (symbol-package-name y))
    (string< (symbol-name x) (symbol-name y))))

(defun symbol-name-lst (x) (and (consp x) (cons (symbol-name (car x)) (symbol-name-lst (cdr x)))))
(defun member-symbol-name (name x)
  (and (consp x) (if (equal name (symbol-name (car x))) x (member-symbol-name name (cdr x)))))
(defun add-suffix (symbol suffix) (intern-in-package-of-symbol (string-append (symbol-name symbol) suffix) symbol))
(defun add-suffix-to-fn (symbol suffix)
  (intern-in-package-of-symbol (string-append (symbol-name symbol) suffix)
                               (if (equal (symbol-package-name symbol) "COMMON-LISP") 'rewrite symbol)))
(defun make-var-lst1 (root witness n tail)
  (if (posp n)
      (let ((name (coerce (append root (explode-nonnegative-integer (+ -1 n) 10 nil)) 'string)))
        (make-var-lst1 root witness (+ -1 n) (cons (intern-in-package-of-symbol name witness) tail)))
    tail))
(defun make-var-lst (root n) (make-var-lst1 (coerce (symbol-name root) 'list) root n nil))
(defun packn1 (atoms) (and (consp atoms) (append (explode-atom (car atoms) 10) (packn1 (cdr atoms)))))
(defun pack-to-string (atoms) (coerce (packn1 atoms) 'string))
(defun packn-pos (atoms witness) (intern-in-package-of-symbol (pack-to-string atoms) witness))

(defun find-first-non-cl-symbol (x)
  (cond ((atom x) nil)
        ((or (not (symbolp (car x))) (equal (symbol-package-name (car x)) "COMMON-LISP"))
         (find-first-non-cl-symbol (cdr x)))
        (t (car x))))
(defun packn (atoms) (packn-pos atoms (or (find-first-non-cl-symbol atoms) 'packn)))
