; Hints for frontend/prelude/gl.lisp.

(audit gl::g-int :hints (("Goal" :in-theory (enable gl::g-int gl::g-integer))))
