; The rules of GL and FGL, and FGL's theorems. A rule is a theorem, and an event that says how to use it.

(defmacro gl::def-gl-rewrite (name &rest arguments) `(progn (defthm ,name ,@arguments) (gl::add-gl-rewrite ,name)))
(defmacro gl::def-gl-branch-merge (name formula &rest options) `(gl::def-gl-rewrite ,name ,formula))

(defun glassbox-truth-bindings (bindings)
  (and (consp bindings) (cons `(,(caar bindings) (if ,(cadar bindings) t nil)) (glassbox-truth-bindings (cdr bindings)))))
(defmacro gl::def-gl-boolean-constraint (name &key bindings syntaxp body hints)
  `(gl::def-gl-rewrite ,name (let ,(glassbox-truth-bindings bindings) ,body)))

(defmacro fgl::def-fgl-rewrite (&rest arguments) `(gl::def-gl-rewrite ,@arguments))
(defmacro fgl::def-fgl-branch-merge (&rest arguments) `(gl::def-gl-branch-merge ,@arguments))
(defmacro fgl::def-fgl-boolean-constraint (&rest arguments) `(gl::def-gl-boolean-constraint ,@arguments))
(defmacro fgl::disable-definition (function) `(gl::gl-set-uninterpreted ,function))

; The formula comes first, or as :concl. The other keywords only steer FGL.
(defun glassbox-fgl-statement (arguments)
  (let ((options (if (keywordp (car arguments)) arguments (cdr arguments))))
    (list :hyp (glassbox-option :hyp options t)
          :concl (if (keywordp (car arguments)) (glassbox-option :concl options nil) (car arguments))
          :check-vacuous (not (glassbox-option :skip-vacuity-check options nil)))))
(defmacro fgl::def-fgl-thm (name &rest arguments) `(gl::def-gl-thm ,name ,@(glassbox-fgl-statement arguments)))

; FGL ignores the shapes of a case.
(defun glassbox-cases-without-shapes (cases)
  (and (consp cases) (cons (list (caar cases) nil) (glassbox-cases-without-shapes (cdr cases)))))
(defmacro fgl::def-fgl-param-thm (name &rest arguments)
  (let ((options (if (keywordp (car arguments)) arguments (cdr arguments))))
    `(gl::def-gl-param-thm ,name
       ,@(glassbox-fgl-statement arguments)
       :param-bindings (glassbox-cases-without-shapes ,(glassbox-option :param-bindings options nil))
       :param-hyp ,(glassbox-option :param-hyp options t))))
