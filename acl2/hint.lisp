; The trusted clause processor, and the hint that calls it. This book does not need GL.
;
; The clause goes to `glassbox acl2-clause` as one formula. That answers :PROVED only when the checker has accepted a
; certificate of this formula, whose assumptions are all among the theorems that were handed over with it.

(in-package "ACL2")

(include-book "hand-over")
(include-book "installed")

(defttag :glassbox)
(program)
(set-state-ok t)

; Flags of `glassbox prove`, as in (set-glassbox-flags "--timeout" "60").
(defmacro set-glassbox-flags (&rest flags)
  (declare (xargs :guard (string-listp flags)))
  `(table glassbox :flags ',flags))

; The last literal, under the hypothesis that each other is false.
(defun glassbox-clause-formula (clause)
  (cond ((endp clause) *nil*)
        ((endp (cdr clause)) (car clause))
        (t (list 'implies (conjoin (dumb-negate-lit-lst (butlast clause 1))) (car (last clause))))))

; Whether ACL2 has shown that each terminates. Of a subversive function it has shown that only for a local witness,
; and glassbox gives APPLY$-USERFN a definition that ACL2 has not seen.
(defun glassbox-terminating-p (fns wrld)
  (or (endp fns)
      (let ((justification (getpropc (car fns) 'justification nil wrld)))
        (and (not (eq (car fns) 'apply$-userfn))
             (not (and justification (access justification justification :subversive-p)))
             (glassbox-terminating-p (cdr fns) wrld)))))

(defun glassbox-question (theorem state)
  (list (cons :theorems (list theorem))
        (cons :terminating (glassbox-terminating-p (strip-cars (cdr (assoc-eq :functions theorem))) (w state)))
        (cons :folder (cbd))
        (cons :flags (cdr (assoc-eq :flags (table-alist 'glassbox (w state)))))))

; Some Lisps give a command to the shell. So the words here are constants, and each path goes in the environment.
(defun glassbox-run (file state)
  (er-let* ((path (getenv$ "PATH" state)))
    (mv-let (status nothing state)
      (progn$ (setenv$ "GLASSBOX_CLAUSE" file)
              (setenv$ "PATH" (concatenate 'string *glassbox-installed* ":" (or path "")))
              (sys-call* "glassbox" '("acl2-clause") state))
      (declare (ignore nothing))
      (prog2$ (setenv$ "PATH" (or path ""))
              (value status)))))

(defun glassbox-new-file (state)
  (mv-let (status output state)
    (sys-call+ "mktemp" nil state)
    (if status
        (er soft 'glassbox "mktemp could not make a file for glassbox.")
      (value (coerce (remove #\Newline (coerce output 'list)) 'string)))))

; glassbox puts its answer, a verdict and a text for people, in the place of the question.
(defun glassbox-ask (theorem state)
  (er-let* ((file (glassbox-new-file state))
            (status (pprogn (glassbox-write file (glassbox-question theorem state) state)
                            (glassbox-run file state)))
            (answer (if status (value nil) (read-file file state))))
    (mv-let (deleted state)
      (delete-file$ file state)
      (declare (ignore deleted))
      (if (and (keywordp (car answer)) (stringp (cadr answer)))
          (value answer)
        (er soft 'glassbox "glassbox gave no answer.  It is looked for in ~s0, and then on the PATH."
            *glassbox-installed*)))))

; The form that GL's event has quoted for a keyword, if it has.
(defun glassbox-written (keyword keywords)
  (let ((form (cdr (assoc-eq keyword keywords))))
    (and (quotep form) (cadr form))))

(defun glassbox-decide (name formula keywords state)
  (er-let* ((written (value (list (glassbox-written :hyp keywords) (glassbox-written :concl keywords))))
            (theorem (glassbox-theorem name formula written keywords state))
            (answer (glassbox-ask theorem state)))
    (prog2$ (cw "~%~S0~%" (cadr answer))
            (value (car answer)))))

; With :TEST-SIDE-GOALS only the bindings are tested, and the clause is left as it is.
(defun glassbox-prove (clause name keywords state)
  (er-let* ((testing (glassbox-evaluate (cdr (assoc-eq :test-side-goals keywords)) state))
            (formula (if testing (glassbox-claim keywords state) (value (glassbox-clause-formula clause))))
            (verdict (glassbox-decide name formula keywords state)))
    (cond ((and testing (eq verdict :skipped)) (value (list clause)))
          ((and (not testing) (eq verdict :proved)) (value nil))
          (t (er soft 'glassbox "glassbox did not prove ~x0: its verdict is ~x1." name verdict)))))

; HINT is the theorem's name, and an alist from GL's keywords to forms.
(defun glassbox-clause-processor (clause hint state)
  (mv-let (failed clauses state)
    (glassbox-prove clause (car hint) (cdr hint) state)
    (mv (and failed "glassbox did not prove the clause.") clauses state)))

(define-trusted-clause-processor glassbox-clause-processor nil)

; CTX is that of a computed hint, such as (DEFTHM . NAME).
(defun glassbox-hint-fn (keywords ctx)
  (let ((name (if (and (consp ctx) (cdr ctx) (symbolp (cdr ctx))) (cdr ctx) 'goal)))
    `(:clause-processor (glassbox-clause-processor clause ',(cons name keywords) state))))

; A computed hint: (defthm NAME FORMULA :hints ((glassbox-hint))). A goal whose hypotheses cannot hold is true.
(defmacro glassbox-hint (&rest keywords)
  (declare (xargs :guard (keyword-value-listp keywords)))
  (let ((unknown (set-difference-eq (evens keywords) (glassbox-keywords))))
    (if unknown
        (er hard 'glassbox-hint "~x0 is not one of the keywords ~x1." (car unknown) (glassbox-keywords))
      `(glassbox-hint-fn ',(append (pairlis$ (evens keywords) (odds keywords)) '((:check-vacuous . nil))) ctx))))
