; Hints for frontend/prelude/library-bitops.lisp.

(include-book "centaur/bitops/ihsext-basics" :dir :system)
(include-book "centaur/bitops/equal-by-logbitp" :dir :system)
(include-book "arithmetic/top" :dir :system)

(defthmd power-is-shift (implies (natp n) (equal (expt 2 n) (ash 1 n)))
  :hints (("Goal" :in-theory (enable bitops::ash-is-expt-*-x))))

(encapsulate ()
  (local (in-theory (union-theories (theory 'ground-zero) '(imod expt2))))
  (local (include-book "arithmetic-5/top" :dir :system))
  (defthm remainder-bounds
    (implies (and (natp n) (posp width)) (and (natp (mod n width)) (< (mod n width) width)))
    :rule-classes nil)
  (defthm below-its-length
    (implies (natp width) (< width (expt 2 (integer-length width))))
    :rule-classes nil
    :hints (("Goal" :induct (integer-length width) :in-theory (enable integer-length))))
  (defthm no-bits (implies (zp size) (equal (loghead size x) 0)) :hints (("Goal" :in-theory (enable loghead))))
  (defthm extremes
    (implies (posp size)
             (let ((half (ash 1 (+ -1 size))))
               (and (equal (loghead size (+ -1 half)) (+ -1 half)) (equal (loghead size (- half)) half))))
    :hints (("Goal" :in-theory (enable loghead)))))

(defthm fits-its-length
  (implies (and (natp n) (natp width) (<= n width)) (equal (loghead (integer-length width) n) n))
  :hints (("Goal" :use below-its-length :in-theory (enable unsigned-byte-p))))

(audit rotate-left
  :hints (("Goal" :in-theory (e/d (rotate-left) (mod)) :use (:instance remainder-bounds (n (nfix places))))
          (logbitp-reasoning)))
(audit rotate-right
  :hints (("Goal" :in-theory (e/d (rotate-right) (mod)) :use (:instance remainder-bounds (n (nfix places))))
          (logbitp-reasoning)))
(audit rotate-right-1
  :lemmas ((defthm by-tail (equal (logcdr x) (logtail 1 x)) :hints (("Goal" :in-theory '(logcdr logtail (expt2)))))
           (defthm by-head
             (and (equal (logcar x) (bool->bit (logbitp 0 x))) (equal (loghead 1 x) (bool->bit (logbitp 0 x))))
             :hints (("Goal" :in-theory (enable bitops::logbitp** bitops::loghead** logcons)))))
  :hints (("Goal" :in-theory (enable rotate-right-1)) (logbitp-reasoning)))

(in-theory (enable nth-slice))

(audit negate-slice8 negate-slice16 negate-slice32 negate-slice64
  :hints (("Goal" :in-theory (enable lognot negate-slice8 negate-slice16 negate-slice32 negate-slice64))))

(audit setbit clearbit notbit
  :hints (("Goal" :in-theory (enable setbit clearbit notbit power-is-shift)) (logbitp-reasoning)))

(audit bitscan-fwd :hints (("Goal" :in-theory (enable bitscan-fwd bitops::trailing-0-count bitops::logtail**))))
(audit bitscan-rev
  :lemmas ((defthm by-length (implies (natp x) (equal (bitscan-rev x) (integer-length (logcdr x))))
             :hints (("Goal" :induct (bitscan-rev x)
                             :in-theory (enable bitscan-rev bitops::logtail**)
                             :expand ((integer-length (logcdr x)))))))
  :hints (("Goal" :in-theory (enable bitscan-rev))))

(audit bitops::trailing-0-count
  :lemmas ((defthm no-zeros (implies (and (integerp x) (logbitp 0 x)) (equal (logand (lognot x) (+ -1 x)) 0))
             :hints (("Goal" :in-theory (enable* ihsext-recursive-redefs) :expand ((logand (lognot x) (+ -1 x))))))
           (defthm one-more-zero
             (implies (and (integerp x) (not (logbitp 0 x)))
                      (equal (logand (lognot x) (+ -1 x))
                             (logcons 1 (logand (lognot (logcdr x)) (+ -1 (logcdr x))))))
             :hints (("Goal" :in-theory (enable bitops::equal-logcons-strong bitops::logbitp**))))
           (defthm mask-is-natural (implies (not (zip x)) (<= 0 (logand (lognot x) (+ -1 x))))
             :rule-classes :linear
             :hints (("Goal" :cases ((< x 0)) :in-theory (disable no-zeros one-more-zero)))))
  :hints (("Goal" :induct (bitops::trailing-0-count x)
                  :in-theory (enable bitops::trailing-0-count bitops::integer-length** bitops::logbitp**))))

(audit parity
  :hints (("Goal" :in-theory (enable parity bitops::logtail** bitops::loghead**) :expand ((parity size x)))))

(audit unsigned-saturate-fn signed-saturate-fn
  :hints (("Goal" :in-theory (enable unsigned-saturate-fn signed-saturate-fn logsat power-is-shift nfix ifix))))

(defthm merges-next
  (implies (natp high)
           (and (equal (bitops::merge-unsigneds-aux width (cons part parts) high)
                       (bitops::merge-unsigneds-aux width parts (logapp width part high)))
                (equal (bitops::merge-unsigneds-aux width nil high) high)))
  :hints (("Goal" :in-theory (enable bitops::merge-unsigneds-aux))))
(in-theory (enable bitops::merge-unsigneds))
