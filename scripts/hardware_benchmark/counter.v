// A decade counter with an enable and a synchronous reset. The fault counts on to ten.
module counter(input clk, rst, en, output reg [3:0] count = 0, output last);
  assign last = count == 9;
  always @(posedge clk)
    if (rst) count <= 0;
`ifdef FAULT
    else if (en) count <= count == 10 ? 0 : count + 1;
`else
    else if (en) count <= last ? 0 : count + 1;
`endif
endmodule
