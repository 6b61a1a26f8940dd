; Gray codes, with glassbox in GL's place. Certify it beside the bridge:
;
;     glassbox acl2-setup examples/acl2/bridge
;     cd examples/acl2 && echo '(ld "gray.acl2") (certify-book "gray" ? t :ttags :all)' | acl2

(in-package "ACL2")

(include-book "centaur/gl/gl" :dir :system)
(include-book "std/util/defaggregate" :dir :system)
(include-book "bridge/glassbox" :ttags :all)

(defund encode (x)
  (logxor x (ash x -1)))

(defund decode (code)
  (let* ((code (logxor code (ash code -1)))
         (code (logxor code (ash code -2)))
         (code (logxor code (ash code -4)))
         (code (logxor code (ash code -8))))
    (logxor code (ash code -16))))

; A theorem of GL's, as it was.
(def-gl-thm decode-undoes-encode
  :hyp (unsigned-byte-p 32 x)
  :concl (equal (decode (encode x)) x)
  :g-bindings (gl::auto-bindings (:nat x 32)))

; A plain theorem, with the hint. It needs no bindings.
(defthm neighbours-differ-in-one-bit
  (implies (unsigned-byte-p 32 x)
           (equal (logcount (logxor (encode x) (encode (+ x 1)))) 1))
  :hints ((glassbox-hint)))

; A structure from one of ACL2's macro libraries: the pointers of a queue between two clock domains.
(std::defaggregate queue (head tail))

(defund empty-p (queue)
  (equal (encode (queue->head queue)) (encode (queue->tail queue))))

(def-gl-thm codes-tell-when-it-is-empty
  :hyp (and (unsigned-byte-p 32 head) (unsigned-byte-p 32 tail))
  :concl (equal (empty-p (make-queue :head head :tail tail))
                (equal head tail)))

; ACL2 goes on from the bit-blasted lemma, by induction, to streams of any length.
(defun words-p (words)
  (if (consp words)
      (and (unsigned-byte-p 32 (car words)) (words-p (cdr words)))
    (null words)))

(defun encode-all (words)
  (and (consp words) (cons (encode (car words)) (encode-all (cdr words)))))

(defun decode-all (codes)
  (and (consp codes) (cons (decode (car codes)) (decode-all (cdr codes)))))

(defthm a-stream-survives
  (implies (words-p words)
           (equal (decode-all (encode-all words)) words)))
