; What the unit in sad.v computes, with no pipeline.
(in-package "ACL2")
(include-book "centaur/gl/gl" :dir :system)

(defun pixel (n word) (loghead 8 (ash word (* -8 n))))

(defun distance (n a b) (abs (- (pixel n a) (pixel n b))))

(defun next-total (total start a b)
  (min 4095 (+ (if (equal start 1) 0 total) (distance 0 a b) (distance 1 a b))))

(defun inputs-p (start a b)
  (and (bitp start) (unsigned-byte-p 16 a) (unsigned-byte-p 16 b)))
