// A queue of Depth words. It has a bug, which docs/tutorial.md finds.
module fifo #(parameter int Depth = 4) (
    input  logic       clk, rst_n,
    input  logic       push, pop,
    input  logic [7:0] in,
    output logic [7:0] out,
    output logic       full, empty
);
  logic [7:0] words [0:Depth-1];
  logic [$clog2(Depth)-1:0] head, tail;
  logic [$clog2(Depth):0] level;

  wire put  = push && !full;
  wire take = pop && !empty;
  assign full  = level == Depth;
  assign empty = level == 0;
  assign out   = words[head];

  always @(posedge clk) if (put) words[tail] <= in;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) {head, tail, level} <= '0;
    else begin
      if (put)  tail <= tail + 1'b1;
      if (take) head <= head + 1'b1;
      if (put) level <= level + 1'b1;
      else if (take) level <= level - 1'b1;
    end

`ifdef FORMAL
  default clocking @(posedge clk); endclocking
  default disable iff (!rst_n);

  never_overwrites: assert property (put && !empty |-> tail != head);
  first_in_shows:   assert property (put && empty |=> !empty && out == $past(in));
  fills_and_drains: cover property (full ##[1:$] empty);
`endif
endmodule
