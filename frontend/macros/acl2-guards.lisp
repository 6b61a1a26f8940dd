; A MAKE-EVENT runs a :program function in raw Lisp, where nothing checks guards and MBE is its :exec. There a
; built-in function has its logical value only inside its guard. So under a :program function, a call that is not
; listed here, or does not meet its condition, stops the MAKE-EVENT.
;
; An entry is (FORMALS CONDITION NAME...). scripts/audit.py has ACL2 prove that the condition implies each guard.

(defconst *glassbox-function-guards*
  '(((x) t not null atom consp listp booleanp integerp rationalp complex-rationalp acl2-numberp characterp stringp symbolp
     keywordp eqlablep natp posp negp bitp fix rfix realfix ifix nfix pos-fix integer-abs len true-listp proper-consp
     improper-consp boolean-listp integer-listp nat-listp pos-listp rational-listp acl2-number-listp character-listp
     standard-char-listp string-listp symbol-listp keyword-listp eqlable-listp atom-listp true-list-listp alistp
     symbol-alistp eqlable-alistp character-alistp doublet-listp symbol-doublet-listp good-atom-listp keyword-value-listp
     pseudo-termp pseudo-term-listp true-list-fix make-character-list identity hide force kwote maybe-kwote quotep fn-symb
     and-macro or-macro list-macro acl2-count hons-copy make-fast-alist fast-alist-free fast-alist-clean fast-alist-len
     count-keys rev flatten final-cdr alist-keys alist-vals)
    ((x y) t equal cons implies iff xor lexorder unsigned-byte-p signed-byte-p hons hons-equal hons-get hons-assoc-equal
     hons-remove-assoc fast-alist-fork mv-list rcons prefixp suffixp duplicity index-of list-equiv same-lengthp make-fal
     binary-append-without-guard revappend-without-guard)
    ((x y z) t hons-acons cons-with-hint resize-list if* hard-error)
    ((x) (listp x) car cdr endp last)
    ((x) (true-listp x) evens odds kwote-lst no-duplicatesp-equal remove-duplicates-equal merge-sort-lexorder all-but-last
     and-list or-list all-nils tails)
    ((x) (or (true-listp x) (stringp x)) length reverse)
    ((x) (alistp x) strip-cars strip-cdrs alist-to-doublets)
    ((x) (symbol-listp x) symbol-name-lst duplicates)
    ((x) (good-atom-listp x) packn packn1 pack-to-string)
    ((x) (string-listp x) string-append-lst)
    ((x) (pseudo-termp x) all-vars)
    ((x) (acl2-numberp x) unary-- zerop realpart imagpart conjugate)
    ((x) (and (acl2-numberp x) (not (equal x 0))) unary-/)
    ((x) (rationalp x) numerator denominator abs signum plusp minusp)
    ((x) (integerp x) zip evenp oddp lognot logcount integer-length lifix logcar logcdr)
    ((x) (natp x) zp lnfix logmask)
    ((x) (unsigned-byte-p 4 x) digit-to-char)
    ((x) (unsigned-byte-p 8 x) code-char)
    ((x) (characterp x) char-code standard-char-p)
    ((x) (and (characterp x) (standard-char-p x)) upper-case-p lower-case-p alpha-char-p char-upcase char-downcase)
    ((x) (and (stringp x) (standard-char-listp (coerce x 'list))) string-upcase string-downcase)
    ((x) (symbolp x) symbol-name symbol-package-name)
    ((x) (or (symbolp x) (stringp x) (characterp x)) string)
    ((x y) (or (symbolp x) (symbolp y)) eq)
    ((x y) (or (eqlablep x) (eqlablep y)) eql)
    ((x y) (and (acl2-numberp x) (acl2-numberp y)) binary-+ binary-* = /=)
    ((x y) (and (rationalp x) (rationalp y)) < max min complex)
    ((x y) (and (rationalp x) (rationalp y) (not (equal y 0))) floor mod ceiling truncate rem round)
    ((x y) (and (acl2-numberp x) (integerp y) (or (natp y) (not (equal x 0)))) expt)
    ((x y) (and (integerp x) (integerp y)) ash binary-logand binary-logior binary-logxor binary-logeqv lognand lognor
     logandc1 logandc2 logorc1 logorc2 logtest)
    ((x y) (and (natp x) (integerp y)) logbitp logbit loghead logtail)
    ((x y) (and (posp x) (integerp y)) logext)
    ((x y) (and (natp x) (posp y)) nonnegative-integer-quotient)
    ((x y) (natp x) mv-nth repeat first-n rest-n tuplep)
    ((x y) (and (natp x) (true-listp y)) nth nthcdr take)
    ((x y) (and (true-listp x) (natp y)) butlast)
    ((x y) (true-listp x) binary-append revappend pairlis-x2)
    ((x y) (true-listp y) member-equal remove-equal remove1-equal add-to-set-equal pairlis-x1)
    ((x y) (or (true-listp y) (stringp y)) position-equal)
    ((x y) (and (true-listp x) (true-listp y)) pairlis$ subsetp-equal intersectp-equal set-difference-equal
     intersection-equal union-equal)
    ((x y) (alistp y) assoc-equal rassoc-equal remove-assoc-equal remove1-assoc-equal)
    ((x y) (eqlable-alistp x) sublis)
    ((x y) (and (keywordp x) (keyword-value-listp y)) assoc-keyword remove-keyword)
    ((x y) (and (true-listp y) (cdr y)) xxxjoin)
    ((x y) (and (atom x) (atom y)) alphorder)
    ((x y) (and (characterp x) (characterp y)) char< char> char<= char>=)
    ((x y) (and (characterp x) (integerp y) (<= 2 y) (<= y 36)) our-digit-char-p)
    ((x y) (and (stringp x) (stringp y)) string-append string< string> string<= string>=)
    ((x y) (and (stringp x) (natp y) (< y (length x))) char)
    ((x y) (if (equal y 'list) (stringp x) (and (equal y 'string) (character-listp x))) coerce)
    ((x y) (and (stringp x) (symbolp y)) intern-in-package-of-symbol)
    ((x y) (and (symbolp x) (symbolp y)) symbol<)
    ((x y) (and (symbolp x) (stringp y)) add-suffix add-suffix-to-fn)
    ((x y) (and (symbolp x) (natp y)) make-var-lst)
    ((x y) (and (good-atom-listp x) (symbolp y)) packn-pos)
    ((x y) (and (or (eqlablep x) (stringp x)) (print-base-p y)) explode-atom)
    ((x y z) (and (natp x) (print-base-p y)) explode-nonnegative-integer)
    ((x y z) (and (integerp x) (integerp y)) integer-range-p)
    ((x y z) (and (natp x) (integerp y) (integerp z)) logapp)
    ((x y z) (and (natp x) (natp y) (natp z)) numlist gl::g-int)
    ((x y z) (natp x) make-list-ac)
    ((x y z) (and (natp x) (true-listp z)) update-nth)
    ((x y z) (alistp z) acons put-assoc-equal)
    ((x y z) (eqlablep y) subst)
    ((x y z) (and (or (true-listp x) (stringp x)) (natp y) (or (not z) (natp z)) (<= y (or z (length x)))
                  (<= (or z 0) (length x)))
     subseq)))

; These macros become functions that compare by EQUAL, but raw Lisp runs them with EQ or EQL, unless they are given
; :test 'equal. The condition is on their first arguments.
(defconst *glassbox-macro-guards*
  '(((x) (eqlablep x) member assoc rassoc position remove remove1 add-to-set add-to-set-eql put-assoc put-assoc-eql
     remove-assoc remove1-assoc position-ac count)
    ((x) (symbolp x) member-eq assoc-eq rassoc-eq position-eq remove-eq remove1-eq add-to-set-eq put-assoc-eq
     remove-assoc-eq remove1-assoc-eq delete-assoc-eq position-eq-ac)
    ((x) (eqlable-listp x) no-duplicatesp remove-duplicates)
    ((x) (symbol-listp x) no-duplicatesp-eq remove-duplicates-eq)
    ((x y) (or (eqlable-listp x) (eqlable-listp y)) subsetp intersectp set-difference$ union$ intersection$)
    ((x y) (or (symbol-listp x) (symbol-listp y)) subsetp-eq intersectp-eq set-difference-eq union-eq intersection-eq)
    ((x y) (and (integerp x) (integerp y)) int=)))

; These stand in for the macros of the same names there. BAD-ATOM<= has no value, so it stops the evaluator.
(defun glassbox-agreed (logic exec) (if (equal logic exec) logic (bad-atom<= logic exec)))
(defmacro glassbox-raw-mbe (&key logic exec) `(glassbox-agreed ,logic ,exec))
(defmacro glassbox-raw-mbe1 (exec logic) `(glassbox-agreed ,logic ,exec))
(defmacro glassbox-raw-must-be-equal (logic exec) `(glassbox-agreed ,logic ,exec))
(defmacro glassbox-raw-mbt (test) `(glassbox-agreed ,test t))
