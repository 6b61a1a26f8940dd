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

(defun glassbox-logical-body (term) (if (equal (car term) 'mbe) (glassbox-option :logic (cdr term) nil) term))
(defmacro defexec (name formals &rest rest) `(defun ,name ,formals ,(glassbox-logical-body (car (last rest)))))

; A record is a tree of conses, with a field at each symbol of its layout. Unless it is cheap, its name comes first.
(defun glassbox-record-macro (name) (glassbox-name name (list "Layout of the record " name)))
(defmacro defrec (name layout cheap &optional recognizer)
  (let ((tagged (if cheap layout (cons (list 'quote name) layout))))
    (if (glassbox-mentions-p 'quote layout)
        (glassbox-refuse "no field may have this name" 'quote)
     `(progn (defmacro ,(glassbox-record-macro name) (&rest arguments) (list* 'glassbox-record ',tagged arguments))
            (defun ,(or recognizer (glassbox-name name (list "WEAK-" name "-P"))) (x) (and ,@(glassbox-record-tests tagged 'x) t))))))
(defmacro make (name &rest fields) `(,(glassbox-record-macro name) :make nil ,@fields))
(defmacro access (name record field) `(,(glassbox-record-macro name) :access ,record ,field nil))
(defmacro change (name record &rest fields) `(,(glassbox-record-macro name) :change ,record ,@fields))

(defun glassbox-record-tests (layout part)
  (cond ((equal (car layout) 'quote) `((equal ,part ,layout)))
        ((consp layout)
         `((consp ,part) ,@(glassbox-record-tests (car layout) `(car ,part)) ,@(glassbox-record-tests (cdr layout) `(cdr ,part))))
        (t nil)))
; Each field's keyword, with the term that selects it from a part.
(defun glassbox-record-fields (layout part)
  (cond ((or (not layout) (equal (car layout) 'quote)) nil)
        ((atom layout) (list (cons (intern-in-package-of-symbol (symbol-name layout) :keyword) part)))
        (t (append (glassbox-record-fields (car layout) `(car ,part)) (glassbox-record-fields (cdr layout) `(cdr ,part))))))
; The term that builds a record from these fields. Whatever they leave alone comes from a part, if there is one.
(defun glassbox-record-term (layout part fields)
  (let ((own (strip-cars (glassbox-record-fields layout nil))))
    (cond ((equal (car layout) 'quote) layout)
          ((and part (not (equal (caar layout) 'quote)) (not (intersectp-equal own (evens fields)))) part)
          ((not own) nil)
          ((atom layout) (glassbox-option (car own) fields nil))
          (t `(cons ,(glassbox-record-term (car layout) (and part `(car ,part)) fields)
                    ,(glassbox-record-term (cdr layout) (and part `(cdr ,part)) fields))))))
(defmacro glassbox-record (layout operation record &rest fields)
  (let* ((selectors (glassbox-record-fields layout record))
         (unknown (set-difference-equal (evens fields) (strip-cars selectors))))
    (cond (unknown (glassbox-refuse "the record has no such field" (car unknown)))
          ((equal operation :access) (cdr (assoc-equal (car fields) selectors)))
          ((equal operation :make) (glassbox-record-term layout nil fields))
          (t `(let ((glassbox-old ,record)) ,(glassbox-record-term layout 'glassbox-old fields))))))
