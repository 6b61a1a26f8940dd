; ACL2's events that stand for definitions.

(defun glassbox-text (part)
  (cond ((symbolp part) (symbol-name part))
        ((stringp part) part)
        (t (coerce (explode-atom part 10) 'string))))
(defun glassbox-join (parts) (if parts (string-append (glassbox-text (car parts)) (glassbox-join (cdr parts))) ""))
; The symbol that these parts spell, in the package of another.
(defun glassbox-name (beside parts)
  (intern-in-package-of-symbol (glassbox-join parts) (if (equal (symbol-package-name beside) "COMMON-LISP") 'glassbox beside)))

; The value after a keyword, in a list that may hold other things between its keywords.
(defun glassbox-option (keyword list default)
  (cond ((atom list) default)
        ((equal (car list) keyword) (cadr list))
        (t (glassbox-option keyword (if (keywordp (car list)) (cddr list) (cdr list)) default))))
(defun glassbox-without-options (list)
  (cond ((atom list) nil)
        ((keywordp (car list)) (glassbox-without-options (cddr list)))
        (t (cons (car list) (glassbox-without-options (cdr list))))))

; A macro that passes its arguments on to a function.
(defun glassbox-alias (name function) `(defmacro ,name (&rest arguments) (cons ',function arguments)))

; The function takes the plain name, which reads better in a statement, and the macro the one with the suffix.
(defun glassbox-inlined (name suffix rest)
  `(progn (defun ,name ,@rest) ,(glassbox-alias (glassbox-name name (list name suffix)) name)))
(defmacro defun-inline (name &rest rest) (glassbox-inlined name "$INLINE" rest))
(defmacro defund-inline (name &rest rest) (glassbox-inlined name "$INLINE" rest))
(defmacro defun-notinline (name &rest rest) (glassbox-inlined name "$NOTINLINE" rest))
(defmacro defund-notinline (name &rest rest) (glassbox-inlined name "$NOTINLINE" rest))
(defmacro defn (&rest rest) `(defun ,@rest))
(defmacro defnd (&rest rest) `(defun ,@rest))
(defmacro defun$ (&rest rest) `(defun ,@rest))

(defun glassbox-each (head lists) (and (consp lists) (cons (cons head (car lists)) (glassbox-each head (cdr lists)))))
(defmacro defuns (&rest definitions) `(mutual-recursion ,@(glassbox-each 'defun definitions)))

(defun glassbox-abbreviation-bindings (formals)
  (and (consp formals) (cons `(list ',(car formals) ,(car formals)) (glassbox-abbreviation-bindings (cdr formals)))))
(defmacro defabbrev (name formals &rest body)
  `(defmacro ,name ,formals (list 'let (list ,@(glassbox-abbreviation-bindings formals)) ',(car (last body)))))
