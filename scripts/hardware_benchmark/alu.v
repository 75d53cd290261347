// A four-bit ALU, with a submodule. The fault drops the carry when all bits propagate.
module adder(input [3:0] a, b, input carry, output [4:0] sum);
`ifdef FAULT
  assign sum = a + b + (carry && (a ^ b) != 4'hf);
`else
  assign sum = a + b + carry;
`endif
endmodule

module alu(input [3:0] a, b, input [1:0] op, output reg [3:0] y, output overflow, zero);
  wire [4:0] sum;
  adder add(a, op[0] ? ~b : b, op[0], sum);
  assign overflow = sum[4] && !op[1];
  assign zero = y == 0;
  always @* case (op)
    2: y = a & b;
    3: y = a << b[1:0];
    default: y = sum[3:0];
  endcase
endmodule
