; Functions of the bitops books: fields, slices, rotations and scans of words.

; book: centaur/bitops/part-select
(defun bitops::part-select-width-low (x width low) (loghead width (logtail low x)))
(defun bitops::part-select-low-high (x low high) (loghead (+ 1 (- high low)) (logtail low x)))

; book: centaur/bitops/part-install
(defun bitops::part-install-width-low (value x width low)
  (logior (logandc2 x (ash (logmask width) (nfix low))) (ash (loghead width value) (nfix low))))

; book: centaur/bitops/ihsext-basics
(defun bitops::logsquash (size x) (logand x (ash -1 (nfix size))))

; book: centaur/bitops/rotate
; The mask changes nothing, but it bounds a symbolic count, and so the width of the word that is shifted by it.
(defun glassbox-rotation (places width) (loghead (integer-length width) (mod (nfix places) width)))

(defun rotate-left (x width places)
  (if (posp width)
      (let ((x (loghead width x)) (places (glassbox-rotation places width)))
        (logior (loghead width (ash x places)) (logtail (- width places) x)))
    0))

(defun rotate-right (x width places)
  (if (posp width)
      (let ((x (loghead width x)) (places (glassbox-rotation places width)))
        (logior (logtail places x) (loghead width (ash x (- width places)))))
    0))

(defun rotate-left-1 (x width)
  (if (posp width) (logcons (logbit (+ -1 width) x) (loghead (+ -1 width) x)) 0))
(defun rotate-right-1 (x width)
  (if (posp width) (logapp (+ -1 width) (logcdr x) (logcar x)) 0))

; book: centaur/bitops/extra-defs
(defun nth-slice (size n x) (loghead size (logtail (* (nfix size) (nfix n)) x)))
(defun bitops::update-nth-slice (size n value x)
  (let ((low (* (nfix size) (nfix n))))
    (logapp low x (logapp size value (logtail (+ low (nfix size)) x)))))
(defun nth-slice2 (n x) (nth-slice 2 n x))
(defun nth-slice4 (n x) (nth-slice 4 n x))
(defun nth-slice8 (n x) (nth-slice 8 n x))
(defun nth-slice16 (n x) (nth-slice 16 n x))
(defun nth-slice32 (n x) (nth-slice 32 n x))
(defun nth-slice64 (n x) (nth-slice 64 n x))
(defun nth-slice128 (n x) (nth-slice 128 n x))
(defun nth-slice256 (n x) (nth-slice 256 n x))
(defun nth-slice512 (n x) (nth-slice 512 n x))
(defun negate-slice8 (x) (loghead 8 (- (nfix x))))
(defun negate-slice16 (x) (loghead 16 (- (nfix x))))
(defun negate-slice32 (x) (loghead 32 (- (nfix x))))
(defun negate-slice64 (x) (loghead 64 (- (nfix x))))
(defun abs-diff (x y) (abs (- (ifix x) (ifix y))))
(defun setbit (n x) (logior x (expt2 n)))
(defun clearbit (n x) (logandc2 x (expt2 n)))
(defun notbit (n x) (logxor x (expt2 n)))
(defun copybit (n from to) (if (logbitp n from) (setbit n to) (clearbit n to)))
(defun install-bit (n value x) (logior (clearbit n x) (ash (bfix value) (nfix n))))
(defun bitscan-fwd (x) (bitops::trailing-0-count (nfix x)))
(defun bitscan-rev (x) (if (posp x) (integer-length (logcdr x)) 0))

; book: centaur/bitops/trailing-0-count
(defun bitops::trailing-0-count (x) (if (zip x) 0 (integer-length (logandc1 x (+ -1 x)))))
(defun bitops::trailing-1-count (x) (bitops::trailing-0-count (lognot x)))

; book: centaur/bitops/parity
(defun parity (size x) (if (posp size) (logxor (logcar x) (parity (+ -1 size) (logcdr x))) 0))
(defun fast-parity (size x) (parity size x))

; book: centaur/bitops/logrepeat
(defun logrepeat (times width x) (if (posp times) (logapp width x (logrepeat (+ -1 times) width x)) 0))

; book: centaur/bitops/saturate
(defun unsigned-saturate-fn (size x) (min (nfix x) (logmask size)))
(defun signed-saturate-fn (size x) (loghead size (logsat size x)))
(defun unsigned-saturate (size x) (unsigned-saturate-fn size x))
(defun signed-saturate (size x) (signed-saturate-fn size x))
(defun bitops::unsigned-saturate8 (x) (unsigned-saturate-fn 8 x))
(defun bitops::unsigned-saturate16 (x) (unsigned-saturate-fn 16 x))
(defun bitops::unsigned-saturate32 (x) (unsigned-saturate-fn 32 x))
(defun bitops::unsigned-saturate64 (x) (unsigned-saturate-fn 64 x))
(defun bitops::signed-saturate8 (x) (signed-saturate-fn 8 x))
(defun bitops::signed-saturate16 (x) (signed-saturate-fn 16 x))
(defun bitops::signed-saturate32 (x) (signed-saturate-fn 32 x))
(defun bitops::signed-saturate64 (x) (signed-saturate-fn 64 x))

; book: centaur/bitops/fast-logext
(defun fast-logext (size x) (logext size x))
(defun fast-logext-fn (size x) (logext size x))
(defun bitops::fast-logext8 (x) (logext 8 x))
(defun bitops::fast-logext16 (x) (logext 16 x))
(defun bitops::fast-logext32 (x) (logext 32 x))
(defun bitops::fast-logext64 (x) (logext 64 x))

; book: centaur/bitops/fast-logrev
(defun fast-logrev-u8 (x) (logrev 8 x))
(defun fast-logrev-u16 (x) (logrev 16 x))
(defun fast-logrev-u32 (x) (logrev 32 x))
(defun fast-logrev-u64 (x) (logrev 64 x))

; book: centaur/bitops/merge
(defun bitops::merge-unsigneds-aux (width parts high)
  (if (consp parts)
      (bitops::merge-unsigneds-aux width (cdr parts) (logapp width (car parts) (nfix high)))
    (nfix high)))
(defun bitops::merge-unsigneds (width parts) (bitops::merge-unsigneds-aux width parts 0))
(defun glassbox-bits (x) (and (consp x) (cons (bfix (car x)) (glassbox-bits (cdr x)))))
(defun merge-2-bits (a b) (bitops::merge-unsigneds 1 (glassbox-bits (list a b))))
(defun merge-4-bits (a b c d) (bitops::merge-unsigneds 1 (glassbox-bits (list a b c d))))
(defun merge-8-bits (a b c d e f g h) (bitops::merge-unsigneds 1 (glassbox-bits (list a b c d e f g h))))
(defun merge-16-bits (a b c d e f g h i j k l m n o p)
  (bitops::merge-unsigneds 1 (glassbox-bits (list a b c d e f g h i j k l m n o p))))
(defun merge-2-u2s (a b) (bitops::merge-unsigneds 2 (nfix-list (list a b))))
(defun merge-2-u4s (a b) (bitops::merge-unsigneds 4 (nfix-list (list a b))))
(defun merge-2-u8s (a b) (bitops::merge-unsigneds 8 (nfix-list (list a b))))
(defun merge-2-u16s (a b) (bitops::merge-unsigneds 16 (nfix-list (list a b))))
(defun merge-2-u32s (a b) (bitops::merge-unsigneds 32 (nfix-list (list a b))))
(defun merge-2-u64s (a b) (bitops::merge-unsigneds 64 (nfix-list (list a b))))
(defun merge-2-u128s (a b) (bitops::merge-unsigneds 128 (nfix-list (list a b))))
(defun merge-2-u256s (a b) (bitops::merge-unsigneds 256 (nfix-list (list a b))))
(defun merge-4-u2s (a b c d) (bitops::merge-unsigneds 2 (nfix-list (list a b c d))))
(defun merge-4-u4s (a b c d) (bitops::merge-unsigneds 4 (nfix-list (list a b c d))))
(defun merge-4-u8s (a b c d) (bitops::merge-unsigneds 8 (nfix-list (list a b c d))))
(defun merge-4-u16s (a b c d) (bitops::merge-unsigneds 16 (nfix-list (list a b c d))))
(defun merge-4-u32s (a b c d) (bitops::merge-unsigneds 32 (nfix-list (list a b c d))))
(defun merge-4-u64s (a b c d) (bitops::merge-unsigneds 64 (nfix-list (list a b c d))))
(defun merge-4-u128s (a b c d) (bitops::merge-unsigneds 128 (nfix-list (list a b c d))))
(defun merge-8-u2s (a b c d e f g h) (bitops::merge-unsigneds 2 (nfix-list (list a b c d e f g h))))
(defun bitops::merge-8-u4s (a b c d e f g h) (bitops::merge-unsigneds 4 (nfix-list (list a b c d e f g h))))
(defun merge-8-u8s (a b c d e f g h) (bitops::merge-unsigneds 8 (nfix-list (list a b c d e f g h))))
(defun merge-8-u16s (a b c d e f g h) (bitops::merge-unsigneds 16 (nfix-list (list a b c d e f g h))))
(defun merge-8-u32s (a b c d e f g h) (bitops::merge-unsigneds 32 (nfix-list (list a b c d e f g h))))
(defun merge-8-u64s (a b c d e f g h) (bitops::merge-unsigneds 64 (nfix-list (list a b c d e f g h))))
(defun merge-16-u8s (a b c d e f g h i j k l m n o p)
  (bitops::merge-unsigneds 8 (nfix-list (list a b c d e f g h i j k l m n o p))))
(defun merge-16-u16s (a b c d e f g h i j k l m n o p)
  (bitops::merge-unsigneds 16 (nfix-list (list a b c d e f g h i j k l m n o p))))
(defun merge-16-u32s (a b c d e f g h i j k l m n o p)
  (bitops::merge-unsigneds 32 (nfix-list (list a b c d e f g h i j k l m n o p))))
(defun merge-32-u8s (a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 a10 a11 a12 a13 a14 a15 a16 a17 a18 a19 a20 a21 a22 a23 a24 a25 a26
    a27 a28 a29 a30 a31)
  (bitops::merge-unsigneds 8 (nfix-list (list a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 a10 a11 a12 a13 a14 a15 a16 a17 a18 a19 a20
    a21 a22 a23 a24 a25 a26 a27 a28 a29 a30 a31))))
(defun bitops::merge-32-u16s (a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 a10 a11 a12 a13 a14 a15 a16 a17 a18 a19 a20 a21 a22 a23 a24
    a25 a26 a27 a28 a29 a30 a31)
  (bitops::merge-unsigneds 16 (nfix-list (list a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 a10 a11 a12 a13 a14 a15 a16 a17 a18 a19 a20
    a21 a22 a23 a24 a25 a26 a27 a28 a29 a30 a31))))
(defun bitops::merge-64-u8s (a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 a10 a11 a12 a13 a14 a15 a16 a17 a18 a19 a20 a21 a22 a23 a24
    a25 a26 a27 a28 a29 a30 a31 a32 a33 a34 a35 a36 a37 a38 a39 a40 a41 a42 a43 a44 a45 a46 a47 a48 a49 a50 a51 a52 a53
    a54 a55 a56 a57 a58 a59 a60 a61 a62 a63)
  (bitops::merge-unsigneds 8 (nfix-list (list a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 a10 a11 a12 a13 a14 a15 a16 a17 a18 a19 a20
    a21 a22 a23 a24 a25 a26 a27 a28 a29 a30 a31 a32 a33 a34 a35 a36 a37 a38 a39 a40 a41 a42 a43 a44 a45 a46 a47 a48 a49
    a50 a51 a52 a53 a54 a55 a56 a57 a58 a59 a60 a61 a62 a63))))
