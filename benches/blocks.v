// Combinational blocks, which scripts/equivalence.py compares with what ABC makes of them.

module multiplier (input [39:0] a, b, output [79:0] y);
  assign y = a * b;
endmodule

module divider (input [31:0] a, b, output [31:0] quotient, rest);
  assign quotient = a / b;
  assign rest = a - quotient * b;
endmodule

module root (input [63:0] a, output reg [31:0] y);
  reg [65:0] rest, trial;
  integer i;
  always @* begin
    rest = 0;
    y = 0;
    for (i = 31; i >= 0; i = i - 1) begin
      rest = rest << 2 | a[2 * i +: 2];
      trial = y << 2 | 66'd1;
      y = y << 1 | rest >= trial;
      if (y[0]) rest = rest - trial;
    end
  end
endmodule

module sorter (input [8 * 24 - 1:0] a, output reg [8 * 24 - 1:0] y);
  integer round, i;
  always @* begin
    y = a;
    for (round = 0; round < 8; round = round + 1)
      for (i = round % 2; i < 7; i = i + 2)
        if (y[24 * i +: 24] > y[24 * i + 24 +: 24])
          y[24 * i +: 48] = {y[24 * i +: 24], y[24 * i + 24 +: 24]};
  end
endmodule

// Each of eight outputs takes the first of sixteen requests that is addressed to it.
module crossbar (input [15:0] valid, input [16 * 3 - 1:0] target, input [16 * 32 - 1:0] data, output reg [8 * 32 - 1:0] y);
  integer port, i;
  always @* begin
    y = 0;
    for (port = 0; port < 8; port = port + 1)
      for (i = 15; i >= 0; i = i - 1)
        if (valid[i] && target[3 * i +: 3] == port) y[32 * port +: 32] = data[32 * i +: 32];
  end
endmodule

// Rounds of adding, rotating and XOR.
module mixer (input [63:0] a, b, output reg [63:0] x, y);
  integer round;
  always @* begin
    x = a;
    y = b;
    for (round = 0; round < 12; round = round + 1) begin
      x = x + y;
      y = {y[50:0], y[63:51]} ^ x;
    end
  end
endmodule
