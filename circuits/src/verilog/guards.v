// A map for Yosys's techmap. Each of these cells is x for some inputs, where Yosys's own map would pick a value.
// Here the x is written out, so that it is treated like any other.

// A part-select that is out of range.
(* techmap_celltype = "$shiftx" *)
module guard_select #(parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1)
    (input [A_WIDTH-1:0] A, input [B_WIDTH-1:0] B, output [Y_WIDTH-1:0] Y);
  wire [Y_WIDTH-1:0] data, in_range;
  \$shift #(.A_SIGNED(0), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
    of_data (.A(A), .B(B), .Y(data)), of_ones (.A({A_WIDTH{1'b1}}), .B(B), .Y(in_range));
  assign Y = data | ~in_range & {Y_WIDTH{1'bx}};
endmodule

// Division by zero.
(* techmap_celltype = "$div $mod" *)
module guard_division #(parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1,
                        _TECHMAP_CELLTYPE_ = "")
    (input [A_WIDTH-1:0] A, input [B_WIDTH-1:0] B, output [Y_WIDTH-1:0] Y);
  wire [Y_WIDTH-1:0] result;
  if (_TECHMAP_CELLTYPE_ == "$div")
    \$div #(.A_SIGNED(A_SIGNED), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
      quotient (.A(A), .B(B), .Y(result));
  else
    \$mod #(.A_SIGNED(A_SIGNED), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
      remainder (.A(A), .B(B), .Y(result));
  assign Y = |B ? result : {Y_WIDTH{1'bx}};
endmodule

// A memory, as a register for each word. An address out of range reads x and writes nothing.
(* techmap_celltype = "$mem_v2" *)
module guard_memory (RD_CLK, RD_EN, RD_ARST, RD_SRST, RD_ADDR, RD_DATA, WR_CLK, WR_EN, WR_ADDR, WR_DATA);
  parameter MEMID = "", SIZE = 1, OFFSET = 0, ABITS = 1, WIDTH = 1, INIT = 0;
  parameter RD_PORTS = 1, RD_CLK_ENABLE = 0, RD_CLK_POLARITY = 0, RD_TRANSPARENCY_MASK = 0, RD_COLLISION_X_MASK = 0;
  parameter RD_WIDE_CONTINUATION = 0, RD_CE_OVER_SRST = 0, RD_ARST_VALUE = 0, RD_SRST_VALUE = 0, RD_INIT_VALUE = 0;
  parameter WR_PORTS = 1, WR_CLK_ENABLE = 0, WR_CLK_POLARITY = 0, WR_PRIORITY_MASK = 0, WR_WIDE_CONTINUATION = 0;
  parameter _TECHMAP_BITS_CONNMAP_ = 1, _TECHMAP_CONNMAP_WR_CLK_ = 0;
  input [RD_PORTS-1:0] RD_CLK, RD_EN, RD_ARST, RD_SRST;
  input [RD_PORTS*ABITS-1:0] RD_ADDR;
  output [RD_PORTS*WIDTH-1:0] RD_DATA;
  input [WR_PORTS-1:0] WR_CLK;
  input [WR_PORTS*WIDTH-1:0] WR_EN, WR_DATA;
  input [WR_PORTS*ABITS-1:0] WR_ADDR;

  // All writes are on one edge of one clock, and no read is clocked.
  wire _TECHMAP_FAIL_ = |RD_CLK_ENABLE || $signed(OFFSET) < 0;
  genvar w, p, q;
  for (p = 0; p < WR_PORTS; p = p + 1) begin : check
    wire _TECHMAP_FAIL_ = !WR_CLK_ENABLE[p] || WR_CLK_POLARITY[p] != WR_CLK_POLARITY[0]
      || _TECHMAP_CONNMAP_WR_CLK_[p*_TECHMAP_BITS_CONNMAP_ +: _TECHMAP_BITS_CONNMAP_]
         != _TECHMAP_CONNMAP_WR_CLK_[0 +: _TECHMAP_BITS_CONNMAP_];
  end

  (* init = INIT *) wire [SIZE*WIDTH-1:0] bits;
  for (w = OFFSET; w < OFFSET + SIZE; w = w + 1) begin : word
    (* glassbox_register *) wire [WIDTH-1:0] value = bits[(w-OFFSET)*WIDTH +: WIDTH];
    // Of two writes to one bit, the later in a process wins. Between processes it is a race.
    for (p = 0; p < WR_PORTS; p = p + 1) begin : write
      wire [WIDTH-1:0] enable = WR_ADDR[p*ABITS +: ABITS] == w ? WR_EN[p*WIDTH +: WIDTH] : 0;
      wire [WIDTH-1:0] earlier, next;
      for (q = 0; q <= p; q = q + 1) begin : rival
        wire [WIDTH-1:0] race;
        if (q == 0) assign race = 0;
        else assign race = rival[q-1].race | (WR_PRIORITY_MASK[p*WR_PORTS+q-1] ? 0 : write[q-1].enable);
      end
      if (p == 0) assign earlier = value;
      else assign earlier = write[p-1].next;
      wire [WIDTH-1:0] data = ~rival[p].race & WR_DATA[p*WIDTH +: WIDTH] | rival[p].race & {WIDTH{1'bx}};
      assign next = enable & data | ~enable & earlier;
    end
    if (WR_PORTS == 0) assign bits[(w-OFFSET)*WIDTH +: WIDTH] = INIT[(w-OFFSET)*WIDTH +: WIDTH];
    else \$dff #(.WIDTH(WIDTH), .CLK_POLARITY(WR_CLK_POLARITY[0]))
      register (.CLK(WR_CLK[0]), .D(write[WR_PORTS-1].next), .Q(bits[(w-OFFSET)*WIDTH +: WIDTH]));
    for (p = 0; p < RD_PORTS; p = p + 1) begin : read
      wire [WIDTH-1:0] earlier, data = RD_ADDR[p*ABITS +: ABITS] == w ? value : earlier;
      if (w == OFFSET) assign earlier = {WIDTH{1'bx}};
      else assign earlier = word[w-1].read[p].data;
      if (w == OFFSET + SIZE - 1) assign RD_DATA[p*WIDTH +: WIDTH] = data;
    end
  end
endmodule
