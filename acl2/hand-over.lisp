; What ACL2 hands over to glassbox for one theorem: its formula, and all in the world that the formula reaches.
; Nothing is simplified here. frontend/src/acl2/answer.rs reads the result.
;
; reader.lsp loads these definitions into raw Lisp, so the book holds nothing but DEFUNs.

(in-package "ACL2")

(program)
(set-state-ok t)

; The symbol GL::NAME, or NIL if there is no such package yet.
(defun glassbox-gl-symbol (name wrld)
  (and (find-non-hidden-package-entry "GL" (global-val 'known-package-alist wrld))
       (intern$ name "GL")))

(defun glassbox-gl-table (name wrld)
  (table-alist (glassbox-gl-symbol name wrld) wrld))

; Lemmas

; GL's own rules serve GL's own symbolic execution, and glassbox has laws in their place.
(defun glassbox-gl-own-p (name state)
  (let* ((then (decode-logical-name name (w state)))
         (book (car (global-val 'include-book-path then)))
         (file (and book (filename-to-sysfile book state))))
    (and (sysfile-p file)
         (or (string-prefixp "centaur/gl/" (cdr file))
             (string-prefixp "centaur/aig/" (cdr file))
             (string-prefixp "centaur/ubdds/" (cdr file))))))

; Adds (NAME KIND FORMULA) for each theorem whose name occurs in TREE, a part of one of GL's tables.
(defun glassbox-lemmas-in (tree kind lemmas state)
  (cond ((consp tree)
         (glassbox-lemmas-in (car tree) kind (glassbox-lemmas-in (cdr tree) kind lemmas state) state))
        ((and (symbolp tree)
              (getpropc tree 'theorem)
              (not (glassbox-gl-own-p tree state)))
         (add-to-set-equal (list tree kind (getpropc tree 'theorem)) lemmas))
        (t lemmas)))

; Adds the preferred definition and the rewrite rules of a function.
(defun glassbox-lemmas-of (fn lemmas state)
  (let ((preferred (cdr (assoc-eq fn (glassbox-gl-table "PREFERRED-DEFS" (w state)))))
        (rules (cdr (assoc-eq fn (glassbox-gl-table "GL-REWRITE-RULES" (w state))))))
    (glassbox-lemmas-in preferred (list :preferred fn) (glassbox-lemmas-in rules '(:rule) lemmas state) state)))

; The lemmas that belong to no one function, and those that a hint names.
(defun glassbox-general-lemmas (named state)
  (let* ((merges (glassbox-gl-table "GL-BRANCH-MERGE-RULES" (w state)))
         (constraints (glassbox-gl-table "GL-BOOL-CONSTRAINTS" (w state))))
    (glassbox-lemmas-in (list named merges constraints) '(:rule) nil state)))

; Functions

; Adds what FORM spells in a way that translation forgets: :CASE, each N of (- X N), and (N) for each (- N).
; It lets glassbox choose among equal terms the one that its own reader would make.
(defun glassbox-spellings (form found)
  (cond ((or (atom form) (eq (car form) 'quote)) found)
        (t (let ((spelling (case-match form
                             (('case . &) :case)
                             (('- n) (and (integerp n) (list n)))
                             (('- & n) (and (integerp n) n))
                             (& nil))))
             (glassbox-spellings (cdr form)
                                 (glassbox-spellings (car form)
                                                     (if spelling (add-to-set-equal spelling found) found)))))))

; The name of the theorem with this formula, in a part of the world that ends where FN is introduced.
(defun glassbox-constraint-name (formula fn triples)
  (cond ((endp triples) nil)
        ((and (eq (cadar triples) 'theorem) (equal (cddar triples) formula)) (caar triples))
        ((and (eq (cadar triples) 'formals) (eq (caar triples) fn)) nil)
        (t (glassbox-constraint-name formula fn (cdr triples)))))

(defun glassbox-name-constraints (formulas fn triples)
  (and (consp formulas)
       (cons (list (glassbox-constraint-name (car formulas) fn triples) (car formulas))
             (glassbox-name-constraints (cdr formulas) fn triples))))

; A list of (NAME FORMULA), where NAME may be NIL; or :UNKNOWN, which keeps a table from refuting a theorem.
(defun glassbox-constraints (fn wrld)
  (mv-let (group constraints)
    (constraint-info fn wrld)
    (cond ((unknown-constraints-p constraints) :unknown)
          (group (glassbox-name-constraints constraints fn (decode-logical-name fn wrld)))
          ((equal constraints *t*) nil)
          (t (list (list nil constraints))))))

; Whether it is ACL2's own function, as ACL2 was built. GROUND-ZERO comes at the end of that, and a redefinition would
; have given the function a later event.
(defun glassbox-original-p (fn wrld)
  (and (getpropc fn 'predefined nil wrld)
       (not (getpropc 'ground-zero 'redefined nil wrld))
       (< (getpropc fn 'absolute-event-number 0 wrld) (getpropc 'ground-zero 'absolute-event-number 0 wrld))))

; (NAME FORMALS ORIGINAL KIND ...).
; An attachment is no part of the logic, so none is looked at.
(defun glassbox-function (fn wrld)
  (let ((body (getpropc fn 'unnormalized-body nil wrld))
        (primitive (assoc-eq fn *primitive-formals-and-guards*)))
    (list* fn
           (formals fn wrld)
           (glassbox-original-p fn wrld)
           (cond (primitive (list :primitive))
                 ((programp fn wrld) (list :program))
                 (body (list :defined
                             body
                             (getpropc fn 'recursivep nil wrld)
                             (and (cdr (assoc-eq fn (table-alist 'memoize-table wrld))) t)
                             (and (not (getpropc fn 'predefined nil wrld))
                                  (glassbox-spellings (get-event fn wrld) nil))))
                 (t (list :constrained (glassbox-constraints fn wrld)))))))

(defun glassbox-callees (function)
  (let ((kind (nth 3 function))
        (detail (nth 4 function)))
    (cond ((eq kind :defined) (union-eq (nth 5 function) (all-fnnames detail)))
          ((and (eq kind :constrained) (listp detail)) (all-fnnames-lst (strip-cadrs detail)))
          (t nil))))

; FOUND is a fast alist from each function so far to its description.
(defun glassbox-reach (fns found lemmas state)
  (cond ((endp fns) (mv found lemmas))
        ((hons-get (car fns) found) (glassbox-reach (cdr fns) found lemmas state))
        (t (let* ((function (glassbox-function (car fns) (w state)))
                  (own-lemmas (glassbox-lemmas-of (car fns) nil state))
                  (next (all-fnnames1 t (strip-caddrs own-lemmas) (glassbox-callees function))))
             (mv-let (found lemmas)
               (glassbox-reach next (hons-acons (car fns) function found) (append lemmas own-lemmas) state)
               (glassbox-reach (cdr fns) found lemmas state))))))

; (WARRANT FN BADGE) for each warrant that is reached. An entry is (FN WARRANTED BADGE).
(defun glassbox-warrants (entries found)
  (cond ((endp entries) nil)
        ((and (cadar entries) (hons-get (warrant-name (caar entries)) found))
         (cons (list (warrant-name (caar entries)) (caar entries) (caddar entries))
               (glassbox-warrants (cdr entries) found)))
        (t (glassbox-warrants (cdr entries) found))))

; (NAME . IMPORTS) for each package.
(defun glassbox-packages (entries)
  (and (consp entries)
       (acons (package-entry-name (car entries))
              (package-entry-imports (car entries))
              (glassbox-packages (cdr entries)))))

; Options

; The paper on GL writes G-INT and its kin without their package.
(defun glassbox-qualify (form wrld)
  (cond ((atom form) form)
        ((eq (car form) 'quote) form)
        ((and (member-eq (car form) '(g-int g-boolean g-integer g-number g-concrete g-var g-ite g-call auto-bindings))
              (new-namep (car form) wrld))
         (cons (glassbox-gl-symbol (symbol-name (car form)) wrld) (glassbox-qualify (cdr form) wrld)))
        (t (cons (glassbox-qualify (car form) wrld) (glassbox-qualify (cdr form) wrld)))))

(defun glassbox-evaluate (form state)
  (er-let* ((result (simple-translate-and-eval (glassbox-qualify form (w state)) nil '(state)
                                               "An option of a GL theorem" 'glassbox (w state) state t)))
    (value (cdr result))))

(defun glassbox-translate (form state)
  (translate form t t t 'glassbox (w state) state))

; What the keywords :HYP and :CONCL claim.
(defun glassbox-claim (keywords state)
  (er-let* ((hypothesis (glassbox-evaluate (cdr (or (assoc-eq :hyp keywords) '(:hyp . t))) state))
            (conclusion (glassbox-evaluate (cdr (assoc-eq :concl keywords)) state)))
    (glassbox-translate (list 'implies hypothesis conclusion) state)))

; The keywords that steer glassbox. None of them has a bearing on what is stated.
(defun glassbox-keywords ()
  '(:g-bindings :cov-bindings :param-bindings :param-hyp :test-side-goals :n-counterexamples :abort-vacuous
    :check-vacuous :lemmas))

(defun glassbox-options (keywords state)
  (cond ((endp keywords) (value nil))
        ((member-eq (caar keywords) (glassbox-keywords))
         (er-let* ((given (glassbox-evaluate (cdar keywords) state))
                   (given (if (eq (caar keywords) :param-hyp) (glassbox-translate given state) (value given)))
                   (others (glassbox-options (remove-assoc-eq (caar keywords) keywords) state)))
           (value (acons (caar keywords) given others))))
        (t (glassbox-options (cdr keywords) state))))

(defun glassbox-aig-mode-p (wrld)
  (let ((attached (cdr (attachment-pair (glassbox-gl-symbol "BFR-MODE" wrld) wrld))))
    (and attached (equal (symbol-name attached) "BFR-AIG"))))

; The whole, as an alist. FORMULA is a translated term, and WRITTEN the form that it came from, if that is known.
; KEYWORDS is an alist from GL's keywords to forms.
(defun glassbox-theorem (name formula written keywords state)
  (er-let* ((options (glassbox-options keywords state)))
    (let* ((wrld (w state))
           (lemmas (glassbox-general-lemmas (cdr (assoc-eq :lemmas options)) state))
           (condition (or (cdr (assoc-eq :param-hyp options)) *t*))
           (terms (list* formula condition (strip-caddrs lemmas)))
           (badges (cdr (assoc-eq :badge-userfn-structure (table-alist 'badge-table wrld)))))
      (mv-let (found lemmas)
        (glassbox-reach (all-fnnames-lst terms) nil lemmas state)
        (let* ((warrants (glassbox-warrants badges found))
               (interns (or (hons-get 'intern-in-package-of-symbol found) (hons-get 'pkg-witness found)))
               (functions (strip-cdrs (fast-alist-free found))))
          (value (list (cons :name name)
                       (cons :formula formula)
                       (cons :spellings (glassbox-spellings written nil))
                       (cons :options (remove-assoc-eq :lemmas options))
                       (cons :functions functions)
                       (cons :lemmas lemmas)
                       (cons :uninterpreted (glassbox-gl-table "GL-UNINTERPRETED-FUNCTIONS" wrld))
                       (cons :warrants warrants)
                       (cons :packages (and interns (glassbox-packages (known-package-alist state))))
                       (cons :axioms (and (global-val 'nonconstructive-axiom-names wrld) t))
                       (cons :aig-mode (glassbox-aig-mode-p wrld)))))))))

; Writes an alist for glassbox, with its sharing kept.
(defun glassbox-write (file contents state)
  (serialize-write file (list* (cons :format 1) (cons :version (f-get-global 'acl2-version state)) contents)))
