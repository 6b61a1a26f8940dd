; ACL2's standard input for `glassbox prove --acl2`.
;
; The definitions of hand-over.lisp and reader.lsp go into raw Lisp under names that no book can spell, so that a book
; may define any name, and may include the bridge.

(value :q)

(let* ((folder (getenv$-raw "GLASSBOX_LISP"))
       (forms (loop for name in '("/hand-over.lisp" "/reader.lsp")
                    append (with-open-file (file (concatenate 'string folder name))
                             (loop for form = (read file nil) while form collect form))))
       (hidden (loop for (head name) in forms
                     when (member head '(defun defmacro defvar))
                     collect (cons name (copy-symbol name)))))
  (dolist (form (sublis hidden forms))
    (unless (member (car form) '(in-package program set-state-ok))
      (eval form))))

(lp)

(er-progn (ld (@ glassbox-commands)
              :ld-skip-proofsp t :ld-error-action :return! :ld-prompt nil :ld-verbose nil :ld-post-eval-print nil)
          (value (good-bye)))
