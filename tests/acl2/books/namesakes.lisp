(in-package "ACL2")
(defmacro claim (name formula) `(defthm ,name (implies (unsigned-byte-p 4 x) ,formula) :rule-classes nil))

(encapsulate ()
  (local (defun-inline loghead (size x) (+ size x)))
  (local (claim no-own-loghead-is-the-librarys (equal (loghead 4 x) x)))
  (local (claim yes-own-loghead (equal (loghead 4 x) (+ 4 x)))))

; This LOGCDR is the library's word for word, over another IFLOOR.
(encapsulate ()
  (local (defun-inline ifloor (i j) (+ i j)))
  (local (defun-inline logcdr (i) (let ((__function__ 'logcdr)) (declare (ignorable __function__)) (ifloor i 2))))
  (local (claim no-a-callee-does-not-matter (equal (logcdr x) (ash x -1)))))

(encapsulate ()
  (local (defun twice$inline (x) (* 2 x)))
  (local (defun twice (x) (* 3 x)))
  (local (claim no-two-functions-are-one (equal (twice x) (twice$inline x)))))

(encapsulate ()
  (local (defun b* (x) (+ 1 x)))
  (local (claim yes-a-macros-name (equal (b* x) (+ 1 x)))))

(defun glassbox-nth (here n x) (list here n x))
(claim open-a-helpers-name (equal (glassbox-nth 0 0 (list x)) x))

(include-book "ihs/basic-definitions" :dir :system)
(claim yes-the-librarys-loghead (equal (loghead 4 x) x))

(defun rev (x) x)
(claim no-own-rev-reverses (equal (rev (list x 99)) (list 99 x)))
(claim yes-own-rev (equal (rev (list x 99)) (list x 99)))
