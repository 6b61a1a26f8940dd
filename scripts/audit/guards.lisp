; Prints a line if ACL2 proves that the condition implies the function's guard.

(defun guard-claim (formals condition name world)
  (declare (xargs :mode :program))
  (let ((function (deref-macro-name name (macro-aliases world))))
    (and (function-symbolp function world)
         (equal (len formals) (arity function world))
         `(implies ,condition ,(subcor-var (formals function world) formals (guard function nil world))))))

(defmacro prove-guard (number formals condition name)
  `(er-progn (make-event `(thm ,(guard-claim ',formals ',condition ',name (w state))))
             (value (cw "~%@proved ~x0~%" ,number))))
