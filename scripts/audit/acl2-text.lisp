; Hints for frontend/prelude/acl2-text.lisp.

; A claim about one character follows from its 256 instances, which ACL2 evaluates, and the case of no character.
(defmacro by-every-character (claim)
  `(progn
     (defun holds-for (c) ,claim)
     (defun holds-below (n) (or (zp n) (and (holds-for (code-char (- n 1))) (holds-below (- n 1)))))
     (defthm holds-for-code
       (implies (and (holds-below n) (natp n) (natp code) (< code n)) (holds-for (code-char code)))
       :rule-classes nil
       :hints (("Goal" :in-theory (disable holds-for))))
     (defthm holds-for-character
       (implies (characterp c) (holds-for c))
       :rule-classes nil
       :hints (("Goal" :in-theory (disable holds-for) :use (:instance holds-for-code (n 256) (code (char-code c))))))))

(defthm code-of-no-character (implies (not (characterp c)) (equal (char-code c) 0))
  :hints (("Goal" :use (:instance completion-of-char-code (x c)))))

(audit upper-case-p :lemmas ((by-every-character (equal (our-upper-case-p c) (upper-case-p c)))))
(audit lower-case-p :lemmas ((by-every-character (equal (our-lower-case-p c) (lower-case-p c)))))
(audit alpha-char-p :lemmas ((by-every-character (equal (our-alpha-char-p c) (alpha-char-p c)))))
(audit standard-char-p :lemmas ((by-every-character (equal (our-standard-char-p c) (standard-char-p c)))))
(audit char-upcase :lemmas ((by-every-character (equal (our-char-upcase c) (char-upcase c)))))
(audit char-downcase :lemmas ((by-every-character (equal (our-char-downcase c) (char-downcase c)))))

(audit upper-case-p lower-case-p alpha-char-p standard-char-p char-upcase char-downcase
  :hints (("Goal" :use holds-for-character :cases ((characterp c)) :in-theory (disable member-equal assoc-equal))
          (and stable-under-simplificationp
               '(:in-theory (enable upper-case-p lower-case-p alpha-char-p standard-char-p
                                    char-upcase char-downcase)))))

(audit our-digit-char-p
  :lemmas ((by-every-character (equal (our-our-digit-char-p c 36) (our-digit-char-p c 36)))
           (defthm any-radix
             (equal (our-digit-char-p c radix)
                    (let ((digit (our-digit-char-p c 36))) (and digit (< digit radix) digit)))
             :rule-classes nil
             :hints (("Goal" :in-theory (enable our-digit-char-p))))
           (defthm no-digit (implies (not (characterp c)) (not (our-digit-char-p c radix)))
             :hints (("Goal" :in-theory (enable our-digit-char-p))))
           (defthm letters
             (and (equal (upper-case-p c) (our-upper-case-p c)) (equal (lower-case-p c) (our-lower-case-p c)))
             :hints (("Goal" :use (audited-upper-case-p audited-lower-case-p)))))
  :hints (("Goal" :use (holds-for-character any-radix) :in-theory (disable our-digit-char-p))))

(audit string-equal1 :measure (nfix (- (ifix end) (nfix start))))

(include-book "ihs/quotient-remainder-lemmas" :dir :system)
(audit explode-nonnegative-integer :measure (nfix n) :measure-hints (("Goal" :in-theory (disable floor))))

(audit explode-atom
  :hints (("Goal" :in-theory (disable explode-nonnegative-integer) :do-not-induct t
                  :expand ((explode-atom x base) (explode-atom (realpart x) base) (explode-atom (imagpart x) base)
                           (explode-atom (numerator x) base) (explode-atom (numerator (realpart x)) base)
                           (explode-atom (numerator (imagpart x)) base)))))

(audit standard-string-p
  :lemmas ((defthm take-one-more
             (implies (posp n)
                      (equal (standard-char-listp (take n x))
                             (and (standard-char-p (nth (+ -1 n) x)) (standard-char-listp (take (+ -1 n) x)))))
             :rule-classes nil
             :hints (("Goal" :in-theory (enable standard-char-listp))))
           (defthm first-characters
             (equal (standard-string-p1 text n) (standard-char-listp (take n (coerce text 'list))))
             :hints (("Goal" :induct (standard-string-p1 text n) :in-theory (enable standard-string-p1))
                     (and stable-under-simplificationp '(:use (:instance take-one-more (x (coerce text 'list)))))))
           (defthm padding (equal (standard-char-listp (take n nil)) (zp n))
             :hints (("Goal" :expand ((take n nil)) :in-theory (enable standard-char-listp))))
           (defthm take-all (implies (true-listp x) (equal (take (len x) x) x)))
           (defthm no-string (implies (not (stringp x)) (equal (coerce x 'list) nil))
             :hints (("Goal" :use (:instance completion-of-coerce (y 'list))))))
  :hints (("Goal" :in-theory (enable standard-string-p standard-char-listp)
                  :cases ((stringp text)) :expand ((len text)))))
