(in-package "KEPT")
(acl2::progn
 (make-event #!acl2`(defun kept::arity () '(,(len (formals 'cons (w state))) -3/4 #c(1 300) #\a "s")))
 (defun caller () (arity)))
