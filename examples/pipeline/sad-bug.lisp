(in-package "ACL2")
(include-book "spec")

(defcircuit sad :verilog "sad-bug.v" :top "sad" :clock "clk" :inputs ("first" "a" "b") :outputs ("total"))

; From any state, and whatever comes after them, the inputs of one cycle move the total as the specification says.
(def-gl-thm sad-accumulates
  :hyp (and (unsigned-byte-p *sad-state-bits* s) (inputs-p start a b) (inputs-p start2 a2 b2))
  :concl (b* (((mv & s) (sad start a b s))
              ((mv before s) (sad start2 a2 b2 s))
              ((mv after &) (sad 0 0 0 s)))
           (equal after (next-total before start a b))))
