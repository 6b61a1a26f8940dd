; Choice and quantifiers. Each is a function with no body, and a constraint on it.

(defun glassbox-as-list (variables) (if (consp variables) variables (list variables)))

; The body, with its bound variables taken from a call of the function that chooses them.
(defun glassbox-with-chosen (variables call body)
  (if (cdr variables) `(mv-let ,variables ,call ,body) `(let ((,(car variables) ,call)) ,body)))

; The constraint that :strengthen adds is not made.
(defun glassbox-strengthening (options)
  (and (glassbox-option :strengthen options nil) '((glassbox-more-constraints))))

(defmacro defchoose (name bound free &rest rest)
  (let ((body (car (last (glassbox-without-options rest)))))
    `(glassbox-constrained ((,name ,free t))
       ,@(glassbox-strengthening rest)
       (defthm ,(glassbox-name name (list name " chooses"))
         (implies ,body ,(glassbox-with-chosen (glassbox-as-list bound) (cons name free) body))))))

(defmacro defun-sk (name formals &rest rest)
  (let* ((quantified (car (last (glassbox-without-options rest))))
         (universal (equal (symbol-name (car quantified)) "FORALL"))
         (body (caddr quantified))
         (witness (or (glassbox-option :skolem-name rest nil) (glassbox-name name (list name "-WITNESS"))))
         (theorem (or (glassbox-option :thm-name rest nil) (glassbox-name name (list name (if universal "-NECC" "-SUFF"))))))
    (if (member-equal (symbol-name (car quantified)) '("FORALL" "EXISTS"))
        `(glassbox-constrained ((,witness ,formals t))
           ,@(glassbox-strengthening rest)
           (defun ,name ,formals ,(glassbox-with-chosen (glassbox-as-list (cadr quantified)) (cons witness formals) body))
           (defthm ,theorem ,(if universal `(implies (,name ,@formals) ,body) `(implies ,body (,name ,@formals)))))
      (glassbox-refuse "its body must be a FORALL or an EXISTS" quantified))))
(defmacro defund-sk (&rest arguments) `(defun-sk ,@arguments))
