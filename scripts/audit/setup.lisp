; What every ACL2 session of the audit starts with.

(set-ignore-ok t)
(set-irrelevant-formals-ok t)
(set-verify-guards-eagerness 0)
(set-prover-step-limit 300000)
(set-induction-depth-limit 2)
(set-inhibit-output-lst '(proof-tree warning observation event))
(set-inhibited-summary-types '(rules hint-events splitter-rules warnings system-attachments))
(set-fmt-soft-right-margin 1000000 state)
(set-fmt-hard-right-margin 1000000 state)

(defun claim-name (name)
  (declare (xargs :mode :program))
  (packn-pos (list "AUDITED-" name) 'claim-name))

; The hints for a definition that has none of its own: open ACL2's function of that name, unless it is only a macro.
(defun hints-for (hints world)
  (declare (xargs :mode :program))
  (if (eq (car hints) 'opening)
      (let ((function (deref-macro-name (cadr hints) (macro-aliases world))))
        (and (function-symbolp function world) `(("Goal" :in-theory (enable ,function)))))
    hints))

; The lemmas are local to the claim, and a claim makes no rule, so one failure does not spread.
(defmacro prove-claim (name claim lemmas hints)
  `(make-event
    `(encapsulate ()
       (local (progn ,@',lemmas))
       (defthm ,',(claim-name name) ,',claim :rule-classes nil :hints ,(hints-for ',hints (w state))))))

; Asks ACL2's world, not its transcript, whether the claim is a theorem.
(defmacro report-claim (name number)
  `(and (getpropc ',(claim-name name) 'theorem) (cw "~%@proved ~x0~%" ,number)))

(defmacro evaluating ()
  '(er-progn (set-guard-checking nil) (set-slow-alist-action nil) (assign slow-array-action nil)))

(defmacro show-value (term)
  `(cw "~f0~%" ,term))
