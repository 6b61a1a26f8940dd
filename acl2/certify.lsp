; ACL2's standard input for `glassbox acl2-setup`. It stops at the first book that fails.

(ld '((set-inhibit-output-lst (remove-eq 'error *valid-output-names*))
      (certify-book "installed")
      (ubt! 1)
      (certify-book "hand-over")
      (ubt! 1)
      (certify-book "hint" 0 t :ttags :all)
      (ubt! 1)
      (ld "glassbox.acl2")
      (certify-book "glassbox" ? t :ttags :all))
    :ld-error-action :return!)
