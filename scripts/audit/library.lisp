; Hints for frontend/prelude/library.lisp.

(include-book "std/lists/rev" :dir :system)
(include-book "std/lists/repeat" :dir :system)

(audit all-equalp :hints (("Goal" :in-theory (enable all-equalp repeat) :induct (len x))))
