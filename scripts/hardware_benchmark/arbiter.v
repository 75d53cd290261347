// A round-robin arbiter with an asynchronous reset. The fault forgets the turn when idle.
module arbiter(input clk, rst_n, input [1:0] request, output reg [1:0] grant);
  reg turn;
  wire [1:0] chosen = &request ? {turn, !turn} : request;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) {grant, turn} <= 0;
    else begin
      grant <= chosen;
      if (request) turn <= chosen[0];
`ifdef FAULT
      else turn <= 0;
`endif
    end
endmodule
