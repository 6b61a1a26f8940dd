; Has ACL2 read one book for `glassbox prove --acl2`. This is raw Lisp, so it leaves no trace in ACL2's world.
;
; ACL2 loads the book with LD, and skips proofs. The functions here stand around some of ACL2's own. They take down
; each theorem as it is stated, and each file that is opened. When the book has been read to its end, they write the
; answer. src/cli/acl2/read.rs is the other side, and passes all paths in the environment.

(in-package "ACL2")

(defvar *glassbox-book* (getenv$-raw "GLASSBOX_BOOK"))
(defvar *glassbox-answer* (getenv$-raw "GLASSBOX_ANSWER"))
(defvar *glassbox-marker* (getenv$-raw "GLASSBOX_MARKER"))

; The book's channel, once the commands before the book are done.
(defvar *glassbox-channel* nil)
; The top-level form under way, and its file with the offset from which it was read.
(defvar *glassbox-form* nil)
(defvar *glassbox-place* nil)
; The theorems so far, the latest first; and the name and formula of those that the world still held at the last.
(defvar *glassbox-theorems* nil)
(defvar *glassbox-standing* nil)
; The axioms and the theorems with skipped proofs, each as (NAME KIND PLACE), the latest first.
(defvar *glassbox-omissions* nil)
; What was last handed over for each function and each package.
(defvar *glassbox-handed* (make-hash-table :test 'equal))
; The macros that no system book defined.
(defvar *glassbox-user-macros* nil)
; The form of the innermost MAKE-EVENT, and whether an expansion is being computed.
(defvar *glassbox-make-event* nil)
(defvar *glassbox-expanding* nil)
; What the answer depends on: files, variables of the environment, and whether anything else.
(defvar *glassbox-files* (make-hash-table :test 'equal))
(defvar *glassbox-variables* nil)
(defvar *glassbox-repeatable* t)

; Puts BODY in the place of a function. It sees the ARGUMENTS, and can call the ORIGINAL.
(defmacro glassbox-around (name &rest body)
  `(let ((original (symbol-function ',name)))
     (with-suppression
      (setf (symbol-function ',name) (lambda (&rest arguments) ,@body)))))

(defun glassbox-progress (kind offset file)
  (format *terminal-io* "~%~a ~a ~d ~a~%" *glassbox-marker* kind offset file)
  (force-output *terminal-io*))

(defun glassbox-named-p (x package name)
  (and (symbolp x) (equal (symbol-name x) name) (equal (symbol-package-name x) package)))

(defun glassbox-system-file-p (file)
  (sysfile-p (filename-to-sysfile file *the-live-state*)))

(defun glassbox-included-book ()
  (car (global-val 'include-book-path (w *the-live-state*))))

; Some books compile code as they are included. In a heap that has grown large, GCL can load only code of this kind.
#+gcl
(setq compiler::*default-large-memory-model-p* t)

; What the answer depends on

(defun glassbox-depend (file)
  (when (or (stringp file) (pathnamep file))
    (setf (gethash (namestring file) *glassbox-files*) t)))

(glassbox-around open
  (when (eq (getf (cdr arguments) :direction :input) :input)
    (glassbox-depend (car arguments)))
  (apply original arguments))

(defmacro glassbox-reads-file (name)
  `(glassbox-around ,name
     (glassbox-depend (car arguments))
     (apply original arguments)))

(glassbox-reads-file load)
(glassbox-reads-file probe-file)
(glassbox-reads-file truename)

(glassbox-around getenv$-raw
  (pushnew (car arguments) *glassbox-variables* :test 'equal)
  (apply original arguments))

(defmacro glassbox-unrepeatable (name)
  `(glassbox-around ,name
     (setq *glassbox-repeatable* nil)
     (apply original arguments)))

(glassbox-unrepeatable system-call)
(glassbox-unrepeatable system-call+)
(glassbox-unrepeatable directory)

; Theorems

(defun glassbox-keyword-alist (keywords)
  (loop for (keyword form) on keywords by #'cddr collect (cons keyword form)))

; If a hint asks for bit-blasting, a list of its keywords as an alist.
(defun glassbox-blasting-hint (hint)
  (let ((head (and (consp hint) (car hint))))
    (cond ((glassbox-named-p head "GL" "GL-HINT-ALIST") (list (cadr hint)))
          ((or (glassbox-named-p head "ACL2" "GL-HINT") (glassbox-named-p head "ACL2" "GLASSBOX-HINT"))
           (list (glassbox-keyword-alist (cdr hint))))
          ((and (eq head 'quote) (glassbox-fgl-hint-p (cadr hint))) (list nil))
          (t nil))))

(defun glassbox-fgl-hint-p (hint)
  (and (consp hint)
       (eq (car hint) :clause-processor)
       (consp (cadr hint))
       (glassbox-named-p (caadr hint) "FGL" "FGL-INTERP-CP")))

(defun glassbox-occurs-p (symbol form)
  (loop while (consp form)
        do (if (glassbox-occurs-p symbol (pop form)) (return t))
        finally (return (eq symbol form))))

; Whether an event may hold one that the user's own code computes.
(defun glassbox-computed-p (form)
  (some (lambda (head) (glassbox-occurs-p head form)) (cons 'make-event *glassbox-user-macros*)))

; Whether events are now the named book's own, and met for the first time: ACL2 makes those of an ENCAPSULATE twice.
(defun glassbox-own-event-p (state)
  (and *glassbox-channel*
       (not (glassbox-included-book))
       (member (ld-skip-proofsp state) '(nil t))
       (not (f-get-global 'inside-skip-proofs state))))

; A plain theorem gets a try if the user wrote it. A library's macro, such as DEFPROD, writes hundreds.
(defun glassbox-plain-wanted-p (name state)
  (and (not *glassbox-expanding*)
       (not (getpropc name 'theorem))
       (or (glassbox-occurs-p name *glassbox-form*)
           (glassbox-computed-p *glassbox-form*)
           ; These make up the theorem's name.
           (some (lambda (head) (glassbox-occurs-p head *glassbox-form*))
                 '(defcong defequiv defrefinement defret defret-mutual defretd)))))

; With :TEST-SIDE-GOALS, GL's event states T, and only the hint holds the claim.
(defun glassbox-stated (term keywords state)
  (if (and (eq term t) (assoc :test-side-goals keywords))
      (glassbox-claim keywords state)
    (glassbox-translate term state)))

; Of these functions or packages, the ones that are new, or have changed since they were last handed over.
(defun glassbox-news (entries)
  (loop for entry in entries
        unless (equal entry (gethash (car entry) *glassbox-handed*))
        collect (setf (gethash (car entry) *glassbox-handed*) entry)))

; The earlier theorems that were local, or have been undone.
(defun glassbox-withdrawn (state)
  (loop for (name . formula) in *glassbox-standing*
        unless (equal formula (getpropc name 'theorem))
        collect name))

(defun glassbox-record (theorem plain withdrawn)
  (let ((name (cdr (assoc :name theorem))))
    (dolist (gone (cons name withdrawn))
      (setq *glassbox-standing* (remove gone *glassbox-standing* :key #'car)))
    (push (cons name (cdr (assoc :formula theorem))) *glassbox-standing*)
    (push (list* (cons :plain plain)
                 (cons :place *glassbox-place*)
                 (cons :withdrawn withdrawn)
                 (cons :functions (glassbox-news (cdr (assoc :functions theorem))))
                 (cons :packages (glassbox-news (cdr (assoc :packages theorem))))
                 (remove-assoc-eq :functions (remove-assoc-eq :packages theorem)))
          *glassbox-theorems*)))

; Takes the theorem down in the world as it is before the event, and keeps it if the event succeeds.
(defun glassbox-take-down (name term hint event state)
  (let ((withdrawn (glassbox-withdrawn state)))
    (er-let* ((formula (glassbox-stated term (car hint) state))
              (theorem (glassbox-theorem name formula term (car hint) state))
              (result (funcall event)))
      (progn (glassbox-record theorem (not hint) withdrawn)
             (value result)))))

; GL's own proof never runs, even where ACL2 would not skip it.
(defun glassbox-without-proof (original arguments state)
  (destructuring-bind (name term live rule-classes instructions hints &rest more) arguments
    (declare (ignore instructions hints))
    (state-global-let* ((ld-skip-proofsp (or (ld-skip-proofsp state) t)))
      (apply original name term live rule-classes nil nil more))))

; Notes a claim that gets no verdict, unless a system book makes it.
(defun glassbox-omit (name kind)
  (let ((book (glassbox-included-book)))
    (unless (and book (glassbox-system-file-p book))
      (pushnew (list name kind *glassbox-place*) *glassbox-omissions* :test 'equal))))

(glassbox-around defaxiom-fn
  (glassbox-omit (car arguments) :axiom)
  (apply original arguments))

(glassbox-around defthm-fn
  (when (f-get-global 'inside-skip-proofs *the-live-state*)
    (glassbox-omit (car arguments) :skipped-proof))
  (let* ((state *the-live-state*)
         (name (nth 0 arguments))
         (hints (nth 5 arguments))
         (hint (and (true-listp hints) (some #'glassbox-blasting-hint hints)))
         (event (lambda ()
                  (if hint (glassbox-without-proof original arguments state) (apply original arguments)))))
    (if (and (symbolp name)
             (glassbox-own-event-p state)
             (or hint (glassbox-plain-wanted-p name state)))
        (glassbox-take-down name (nth 1 arguments) hint event state)
      (funcall event))))

; MAKE-EVENT
;
; What it expands to may depend on whether a proof succeeds. So ACL2 does the proofs that an expansion tries, and
; those of each alternative of an :OR, as it would when it certifies the book.

(glassbox-around make-event-fn
  (let ((*glassbox-make-event* (list (car arguments))))
    (apply original arguments)))

(defun glassbox-with-proofs (event)
  (if (and (consp event) (eq (car event) :or) (true-listp event))
      (cons :or (loop for choice in (cdr event)
                      collect (if (and (consp choice) (eq (car choice) :do-proofs)) choice (list :do-proofs choice))))
    event))

; RESULT is the signature of the values, and the values: one event, or an error triple that holds it.
(defun glassbox-expansion (result)
  (cond ((equal (car result) '(nil)) (cons (car result) (glassbox-with-proofs (cdr result))))
        ((cddr (car result)) (list* (car result) (cadr result) (glassbox-with-proofs (caddr result)) (cdddr result)))
        (t result)))

; THM is such an event too, but leaves nothing in the world, whatever becomes of its proof.
(defun glassbox-thm-p (form)
  (case-match form
    (('er-progn ('with-output :stack :pop ('thm-fn . &)) ('value ''(value-triple :invisible))) t)
    (& nil)))

(glassbox-around trans-eval-default-warning
  (let ((state *the-live-state*))
    (if (and *glassbox-make-event*
             (eq (car arguments) (car *glassbox-make-event*))
             (not (glassbox-thm-p (car arguments)))
             (glassbox-own-event-p state))
        (let ((*glassbox-make-event* nil)
              (*glassbox-expanding* t))
          (er-let* ((result (state-global-let* ((ld-skip-proofsp nil)) (apply original arguments))))
            (value (glassbox-expansion result))))
      (apply original arguments))))

; The macros of libraries that are changed as they are defined

; Gives a macro (NAME &REST ARGUMENTS) the keywords that its caller leaves out.
(defun glassbox-with-defaults (definition defaults)
  (let ((rest (car (last (cadr definition))))
        (body (car (last definition))))
    (loop for (keyword form) on defaults by #'cddr
          do (setq body `(let ((,rest (if (member-eq ,keyword ,rest) ,rest (list* ,keyword ,form ,rest)))) ,body)))
    (append (butlast definition) (list body))))

; DEFTHM-USING-GL as one theorem, under its own name.
(defun glassbox-one-theorem (macro)
  `(,macro (name &key (hyp 't) concl g-bindings rule-classes)
           (list 'defthm name (list 'implies hyp concl)
                 :hints (list (list ',(intern "GL-HINT" "GL") :g-bindings g-bindings))
                 :rule-classes (or rule-classes :rewrite))))

(defun glassbox-adapted (definition)
  (let* ((macro (car definition))
         (name (symbol-name macro)))
    (cond ((not (member (symbol-package-name macro) '("ACL2" "GL") :test 'equal)) definition)
          ((member name '("DEF-GL-THM" "GL-THM") :test 'equal)
           (glassbox-with-defaults definition '(:hyp t :g-bindings nil)))
          ((member name '("DEF-GL-PARAM-THM" "GL-PARAM-THM") :test 'equal)
           (glassbox-with-defaults definition '(:hyp t :cov-bindings nil :abort-vacuous t)))
          ((equal name "DEFTHM-USING-GL") (glassbox-one-theorem macro))
          ; What must fail is no theorem, and leaves nothing in the world.
          ((equal name "MUST-FAIL") `(,macro (&rest forms) (declare (ignore forms)) '(value-triple :skipped)))
          (t definition))))

(glassbox-around defmacro-fn
  (let ((definition (car arguments))
        (book (glassbox-included-book)))
    (cond ((not (and (consp definition) (symbolp (car definition)))) (apply original arguments))
          ((and book (glassbox-system-file-p book)) (apply original (glassbox-adapted definition) (cdr arguments)))
          (t (pushnew (car definition) *glassbox-user-macros*)
             (apply original arguments)))))

(glassbox-around include-book-fn
  (glassbox-progress "include" 0 (car arguments))
  (apply original arguments))

; Reading

(defun glassbox-finish (state)
  (let ((files (loop for file being the hash-keys of *glassbox-files* collect file))
        (image (remove-if-not #'stringp (list #+gcl (si::argv 0) #+sbcl (namestring sb-ext:*core-pathname*)))))
    (glassbox-write *glassbox-answer*
                    (list (cons :theorems (reverse *glassbox-theorems*))
                          (cons :omissions (reverse *glassbox-omissions*))
                          (cons :files (append image files))
                          (cons :variables *glassbox-variables*)
                          (cons :repeatable *glassbox-repeatable*))
                    state)))

; The next command of a portcullis: a certificate has them between two keywords, and NAME.acl2 before CERTIFY-BOOK.
(defun glassbox-read-command (read state)
  (mv-let (end form state)
    (funcall read)
    (cond ((or end (eq form :end-portcullis-cmds)) (mv t nil state))
          ((and (consp form) (member (car form) '(certify-book certify-book!))) (mv t nil state))
          ((or (stringp form) (eq form :begin-portcullis-cmds)) (glassbox-read-command read state))
          (t (mv nil form state)))))

(defun glassbox-read-event (read channel state)
  (mv-let (end form state)
    (funcall read)
    (progn (setq *glassbox-form* form)
           (when (and end (eq channel *glassbox-channel*))
             (glassbox-finish state))
           (mv end form state))))

; The file from which LD is reading this channel, if it is.
(defun glassbox-loaded-file (channel state)
  (and (symbolp channel)
       (eq channel (standard-oi state))
       (not (eq channel *standard-oi*))
       (namestring (get-input-stream-from-channel channel))))

(glassbox-around read-object
  (let* ((state *the-live-state*)
         (channel (car arguments))
         (file (glassbox-loaded-file channel state))
         (read (lambda () (apply original arguments))))
    (cond ((not file) (funcall read))
          (t (setq *glassbox-place* (list file (file-position (get-input-stream-from-channel channel))))
             (glassbox-progress "form" (cadr *glassbox-place*) file)
             ; An event that fails must end the reading, or a theorem could go missing.
             (f-put-global 'ld-error-action :return! state)
             (when (and (f-get-global 'glassbox-book-is-next state) (not *glassbox-channel*))
               (setq *glassbox-channel* channel))
             (if *glassbox-channel*
                 (glassbox-read-event read channel state)
               (glassbox-read-command read state))))))

; The file of the commands that come before the book. Debian leaves out the files that define the packages of the
; system books, so for those the certificate comes first.
(defun glassbox-portcullis ()
  (let* ((book *glassbox-book*)
         (folder (subseq book 0 (1+ (position #\/ book :from-end t))))
         (stem (subseq book 0 (position #\. book :start (length folder) :from-end t)))
         (written (list (concatenate 'string stem ".acl2") (concatenate 'string folder "cert.acl2")))
         (recorded (list (concatenate 'string stem ".cert")))
         (files (if (glassbox-system-file-p book) (append recorded written) (append written recorded))))
    (find-if #'probe-file (remove book files :test 'equal))))

; The commands that ACL2 is given next.
(let ((state *the-live-state*)
      (portcullis (glassbox-portcullis)))
  (f-put-global 'glassbox-book-is-next nil state)
  (f-put-global 'glassbox-commands
                `((set-inhibit-output-lst (remove-eq 'error *valid-output-names*))
                  ,@(and portcullis `((ld ,portcullis)))
                  (assign glassbox-book-is-next t)
                  (ld ,*glassbox-book*))
                state))
