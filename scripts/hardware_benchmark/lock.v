// A lock that opens on the keys 1, 2, 3. The fault is a back door: twelve particular keys in
// a row, one sequence in 16,777,216.
module lock(input clk, input [1:0] key, output open);
  reg [1:0] matched = 0;
  always @(posedge clk) matched <= key == matched + 1 ? key : key == 1;
`ifdef FAULT
  localparam [23:0] SECRET = 24'b10_00_11_01_01_11_00_10_10_01_00_11;
  reg [3:0] step = 0;
  wire hit = step < 12 && key == (SECRET >> 2 * step & 3);
  always @(posedge clk) step <= hit ? step + 1 : 0;
  assign open = matched == 3 || hit && step == 11;
`else
  assign open = matched == 3;
`endif
endmodule
