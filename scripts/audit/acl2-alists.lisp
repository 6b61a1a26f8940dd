; Hints for frontend/prelude/acl2-alists.lisp.

(audit compress11 compress211 compress21 :measure (nfix (- size index)))
