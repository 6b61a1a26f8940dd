; The functions of GL with which books build bindings and steer symbolic execution.

; book: centaur/misc/numlist
(defun numlist (start step count) (and (posp count) (cons start (numlist (+ start step) step (+ -1 count)))))

; book: centaur/gl/gobject-types
(defun gl::g-boolean (index) (cons :g-boolean index))
(defun gl::g-integer (indices) (cons :g-integer indices))
(defun gl::g-concrete (value) (cons :g-concrete value))
(defun gl::g-var (name) (cons :g-var name))
(defun gl::g-ite (test then else) (list* :g-ite (cons test then) else))
(defun gl::g-apply (function arguments) (list* :g-apply function arguments))
(defun gl::g-int (start step count) (cons :g-integer (numlist start step count)))

; book: centaur/gl/shape-spec-defs
(defun gl::g-number (parts) (cons :g-number parts))
(defun gl::g-call (function arguments inverse) (list* :g-call (cons function arguments) inverse))

; book: centaur/gl/gl-mbe
(defun gl::gl-mbe-fn (logic alternative logic-form alternative-form) logic)
(defun gl::gl-force-check-fn (x strong direction) x)
(defun gl::gl-concretize (x) x)
(defun gl::gl-assert-fn (x message symbolic-message) (if x t nil))
(defun gl::gl-hide (x) x)
(defun gl-aside (x) nil)
(defun gl-ignore (x) nil)
(defun always-equal (x y) (equal x y))
