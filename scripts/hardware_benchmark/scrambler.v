// A scrambler on the falling edge, whose register starts at 1001. The fault misplaces a tap.
module scrambler(input clk, data, output scrambled);
  reg [3:0] state = 4'b1001;
`ifdef FAULT
  assign scrambled = data ^ state[3] ^ (&state ? state[2] ^ 1'b1 : state[2]);
`else
  assign scrambled = data ^ state[3] ^ state[2];
`endif
  always @(negedge clk) state <= {state[2:0], scrambled};
endmodule
