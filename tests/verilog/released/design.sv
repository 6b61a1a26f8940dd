module mean (input [5:0] a, b, output [5:0] y);
  wire [6:0] sum = a + b;
  assign y = a < b ? sum >> 1 : b + ((a - b) >> 1);
endmodule

module tally (input clk, input [1:0] step, output reg [3:0] total = 0);
  always @(posedge clk) total <= total + step;
endmodule

module ones (input a, output [3:0] y);
  localparam [3:0] ONES = '1;
  assign y = ONES;
endmodule
