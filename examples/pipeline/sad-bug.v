// sad.v with a planted bug: stage 2 looks at `first` a cycle early, when it belongs to the next pixels.
module sad (
  input             clk,
  input             first,  // these pixels start a new total
  input      [15:0] a, b,
  output reg [11:0] total   // stops at its maximum
);
  function [7:0] distance(input [7:0] x, input [7:0] y);
    distance = x > y ? x - y : y - x;
  endfunction

  // Stage 1: the differences.
  reg [7:0] low, high;
  always @(posedge clk) begin
    low  <= distance(a[7:0], b[7:0]);
    high <= distance(a[15:8], b[15:8]);
  end

  // Stage 2: the sum.
  wire [12:0] sum = (first ? 12'd0 : total) + low + high;
  always @(posedge clk) total <= sum[12] ? 12'hFFF : sum[11:0];
endmodule
