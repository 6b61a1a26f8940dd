; The first release wrote store.pack for this book. It misread ONES, and so certified the last theorem.
(defcircuit mean :verilog "design.sv" :top "mean" :inputs ("a" "b") :outputs ("y"))
(defcircuit tally :verilog "design.sv" :top "tally" :clock "clk" :inputs ("step") :outputs ("total"))
(defcircuit ones :verilog "design.sv" :top "ones" :inputs ("a") :outputs ("y"))

(def-gl-thm mean-is-half-the-sum
  :hyp (and (unsigned-byte-p 6 a) (unsigned-byte-p 6 b))
  :concl (equal (mean a b) (floor (+ a b) 2)))

(def-gl-thm tally-adds
  :hyp (and (unsigned-byte-p 2 step) (unsigned-byte-p 4 total))
  :concl (equal (tally step total) (list total (loghead 4 (+ total step)))))

(def-gl-thm misread
  :hyp t
  :concl (equal (ones 0) 1))
