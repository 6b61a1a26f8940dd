; glassbox has a package STR of its own, with other imports.
(defpkg "STR" '(car))
(defpkg "LEFT" '(shared))
(in-package "ACL2")
(defmacro claim (name formula) `(defthm ,name (implies (booleanp b) ,formula) :rule-classes nil))
(defun in (name witness) (intern-in-package-of-symbol name witness))

(claim yes-an-import (equal (in "SHARED" 'left::x) 'acl2::shared))
(claim no-an-import (equal (in "OTHER" 'left::x) 'acl2::other))
(claim no-the-librarys-imports (equal (in "CDR" 'str::x) 'cdr))
(claim yes-a-witness (equal (symbol-package-name (pkg-witness "LEFT")) "LEFT"))
(claim open-a-package-that-acl2-lacks (equal (symbol-package-name (pkg-witness "STD")) "STD"))

(defun left::len (x) x)
(claim no-a-name-in-another-package (equal (left::len b) (len b)))
