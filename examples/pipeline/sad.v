// Accumulates the sum of absolute differences of pairs of pixels, as a video encoder does to compare two blocks.
// Each cycle takes two pixels of each block. They show in the total two cycles later.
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
  reg       restart;
  always @(posedge clk) begin
    low     <= distance(a[7:0], b[7:0]);
    high    <= distance(a[15:8], b[15:8]);
    restart <= first;
  end

  // Stage 2: the sum.
  wire [12:0] sum = (restart ? 12'd0 : total) + low + high;
  always @(posedge clk) total <= sum[12] ? 12'hFFF : sum[11:0];
endmodule
