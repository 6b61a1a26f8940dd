; Functions built into ACL2: association lists, keyword lists, fast alists and arrays.

(defun acons (key value alist) (cons (cons key value) alist))
(defun assoc-equal (key alist)
  (and (consp alist) (if (equal key (caar alist)) (car alist) (assoc-equal key (cdr alist)))))
(defun rassoc-equal (value alist)
  (and (consp alist) (if (equal value (cdar alist)) (car alist) (rassoc-equal value (cdr alist)))))
(defun assoc-string-equal (key alist)
  (and (consp alist) (if (string-equal key (caar alist)) (car alist) (assoc-string-equal key (cdr alist)))))

(defun put-assoc-equal (key value alist)
  (if (and (consp alist) (not (equal key (caar alist))))
      (cons (car alist) (put-assoc-equal key value (cdr alist)))
    (acons key value (cdr alist))))

(defun remove-assoc-equal (key alist)
  (and (consp alist)
       (let ((others (remove-assoc-equal key (cdr alist))))
         (if (equal key (caar alist)) others (cons (car alist) others)))))

(defun remove1-assoc-equal (key alist)
  (if (and (consp alist) (not (equal key (caar alist))))
      (cons (car alist) (remove1-assoc-equal key (cdr alist)))
    (cdr alist)))

(defun strip-cars (x) (and (consp x) (cons (caar x) (strip-cars (cdr x)))))
(defun strip-cdrs (x) (and (consp x) (cons (cdar x) (strip-cdrs (cdr x)))))
(defun strip-cadrs (x) (and (consp x) (cons (cadar x) (strip-cadrs (cdr x)))))
(defun strip-caddrs (x) (and (consp x) (cons (caddar x) (strip-caddrs (cdr x)))))
(defun pairlis$ (keys values) (and (consp keys) (acons (car keys) (car values) (pairlis$ (cdr keys) (cdr values)))))
(defun pairlis2 (keys values) (and (consp values) (acons (car keys) (car values) (pairlis2 (cdr keys) (cdr values)))))
(defun pairlis-x1 (key values) (and (consp values) (acons key (car values) (pairlis-x1 key (cdr values)))))
(defun pairlis-x2 (keys value) (and (consp keys) (acons (car keys) value (pairlis-x2 (cdr keys) value))))
(defun alist-to-doublets (x) (and (consp x) (cons (list (caar x) (cdar x)) (alist-to-doublets (cdr x)))))

(defun assoc-keyword (key x) (and (consp x) (if (equal key (car x)) x (assoc-keyword key (cddr x)))))

(defun remove-keyword (key x)
  (and (consp x)
       (let ((others (remove-keyword key (cddr x))))
         (if (equal key (car x)) others (list* (car x) (cadr x) others)))))

; Hash consing and fast alists. An element that is not a cons is passed over.

(defun hons (x y) (cons x y))
(defun hons-equal (x y) (equal x y))
(defun hons-equal-lite (x y) (equal x y))
(defun hons-copy (x) x)
(defun hons-copy-persistent (x) x)
(defun make-fast-alist (alist) alist)
(defun fast-alist-free (alist) alist)
(defun flush-hons-get-hash-table-link (alist) alist)
(defun hons-acons (key value alist) (cons (cons key value) alist))
(defun hons-acons! (key value alist) (cons (cons key value) alist))

(defun hons-assoc-equal (key alist)
  (and (consp alist)
       (if (and (consp (car alist)) (equal key (caar alist))) (car alist) (hons-assoc-equal key (cdr alist)))))
(defun hons-get (key alist) (hons-assoc-equal key alist))

(defun hons-remove-assoc (key alist)
  (and (consp alist)
       (let ((others (hons-remove-assoc key (cdr alist))))
         (if (or (atom (car alist)) (equal key (caar alist))) others (cons (car alist) others)))))

(defun fast-alist-fork (alist onto)
  (if (consp alist)
      (let ((entry (car alist)))
        (fast-alist-fork (cdr alist) (if (or (atom entry) (hons-assoc-equal (car entry) onto)) onto (cons entry onto))))
    onto))
(defun fast-alist-fork! (alist onto) (fast-alist-fork alist onto))
(defun fast-alist-clean (alist) (if (consp alist) (fast-alist-fork alist (cdr (last alist))) alist))
(defun fast-alist-clean! (alist) (fast-alist-clean alist))
(defun fast-alist-len (alist) (len (fast-alist-fork alist nil)))

(defun count-keys (alist)
  (if (consp alist)
      (if (consp (car alist)) (+ 1 (count-keys (hons-remove-assoc (caar alist) (cdr alist)))) (count-keys (cdr alist)))
    0))

; Arrays are alists with a header.

(defun header (name array) (assoc-equal :header array))
(defun glassbox-header-field (key array) (cadr (assoc-keyword key (cdr (assoc-equal :header array)))))
(defun dimensions (name array) (glassbox-header-field :dimensions array))
(defun maximum-length (name array) (glassbox-header-field :maximum-length array))
(defun default (name array) (glassbox-header-field :default array))

(defun array-order (header)
  (let ((given (assoc-keyword :order (cdr header))))
    (if given (case (cadr given) ((nil :none) nil) (> '>) (otherwise '<)) '<)))

(defun bounded-integer-alistp (x size)
  (if (consp x)
      (and (or (equal (caar x) :header) (and (integerp size) (integer-range-p 0 size (caar x))))
           (bounded-integer-alistp (cdr x) size))
    (equal x nil)))

(defun array1p (name array)
  (let ((sizes (dimensions name array)) (limit (maximum-length name array)))
    (and (symbolp name)
         (alistp array)
         (keyword-value-listp (cdr (header name array)))
         (posp (car sizes))
         (equal (cdr sizes) nil)
         (integer-range-p (+ 1 (car sizes)) 2147483648 limit)
         (bounded-integer-alistp array (car sizes)))))

(defun aref1 (name array index)
  (let ((entry (if (equal index :header) nil (assoc-equal index array))))
    (if entry (cdr entry) (default name array))))

(defun compress11 (name array index size filler)
  (and (posp (- size index))
       (let ((entry (assoc-equal index array)) (later (compress11 name array (+ 1 index) size filler)))
         (if (and entry (not (equal (cdr entry) filler))) (cons entry later) later))))

(defun compress1 (name array)
  (let ((order (array-order (header name array))))
    (if order
        (let ((entries (compress11 name array 0 (car (dimensions name array)) (default name array))))
          (cons (header name array) (if (equal order '>) (revappend entries nil) entries)))
      array)))

(defun aset1 (name array index value)
  (let ((longer (acons index value array)))
    (if (< (maximum-length name longer) (len longer)) (compress1 name longer) longer)))
(defun flush-compress (name) nil)

; In two dimensions, the key is a cons of the row and the column.

(defun bounded-integer-alistp2 (x rows columns)
  (if (consp x)
      (let ((key (caar x)))
        (and (or (equal key :header)
                 (and (integerp rows) (integer-range-p 0 rows (car key))
                      (integerp columns) (integer-range-p 0 columns (cdr key))))
             (bounded-integer-alistp2 (cdr x) rows columns)))
    (equal x nil)))

(defun array2p (name array)
  (let ((sizes (dimensions name array)) (limit (maximum-length name array)))
    (and (symbolp name)
         (alistp array)
         (keyword-value-listp (cdr (header name array)))
         (posp (car sizes))
         (posp (cadr sizes))
         (equal (cddr sizes) nil)
         (integer-range-p (+ 1 (* (car sizes) (cadr sizes))) 2147483648 limit)
         (bounded-integer-alistp2 array (car sizes) (cadr sizes)))))

(defun assoc2 (row column array) (hons-assoc-equal (cons row column) array))

(defun aref2 (name array row column)
  (let ((entry (assoc2 row column array))) (if entry (cdr entry) (default name array))))

(defun compress211 (name array row index size filler)
  (and (posp (- size index))
       (let ((entry (assoc2 row index array)) (later (compress211 name array row (+ 1 index) size filler)))
         (if (and entry (not (equal (cdr entry) filler))) (cons entry later) later))))

(defun compress21 (name array index size width filler)
  (and (posp (- size index))
       (append (compress211 name array index 0 width filler) (compress21 name array (+ 1 index) size width filler))))

(defun compress2 (name array)
  (let ((sizes (dimensions name array)))
    (cons (header name array) (compress21 name array 0 (car sizes) (cadr sizes) (default name array)))))

(defun aset2 (name array row column value)
  (let ((longer (acons (cons row column) value array)))
    (if (< (maximum-length name longer) (len longer)) (compress2 name longer) longer)))
