; From this book on, GL's theorems go to glassbox.
;
; DEF-GL-THM and its kin still make the very DEFTHM that they did. Only its hint changes. The three functions that are
; redefined here are in :PROGRAM mode, so the logic is as it was.

(in-package "ACL2")

(include-book "centaur/gl/gl" :dir :system)
(include-book "hint" :ttags :all)

(defttag :glassbox)
(program)
(set-state-ok t)

; GL's event, for which the bindings and the hypothesis are optional.
(defun glassbox-gl-event (event name arguments allowed required)
  (mv-let (keywords others)
    (std::extract-keywords event allowed arguments nil)
    (cond (others (er hard event "~x0 is not a keyword." (car others)))
          ((subsetp-eq required (strip-cars keywords)) (gl::def-gl-thm-form name keywords))
          (t (er hard event "The keywords ~&0 are required." required)))))

(defun glassbox-set-redefinition (action state)
  (mv-let (failed action state)
    (set-ld-redefinition-action action state)
    (declare (ignore failed action))
    state))

(progn!
 :state-global-bindings ((ld-redefinition-action '(:doit . :overwrite) glassbox-set-redefinition))

 (defun gl::gl-hint-fn (keywords)
   `(glassbox-hint-fn ',keywords ctx))

 (defun gl::def-gl-thm-fn (name arguments)
   (glassbox-gl-event 'def-gl-thm name arguments gl::*gl-hint-nonparam-permissible-keywords* '(:concl)))

 (defun gl::def-gl-param-thm-fn (name arguments)
   (glassbox-gl-event 'def-gl-param-thm name arguments gl::*gl-hint-param-permissible-keywords*
                      '(:concl :param-hyp :param-bindings))))
