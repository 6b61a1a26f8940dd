; Hints for frontend/prelude/acl2-alists.lisp.

(audit compress11 :measure (nfix (- size index)))
