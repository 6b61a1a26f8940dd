// Stands for an assignment while flatten.ys looks for wires with two drivers. Yosys cannot merge it away.
(* blackbox *)
module \$glassbox_buffer (input A, output Y);
endmodule
