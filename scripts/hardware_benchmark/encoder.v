// A priority encoder, with one constant output. The fault swaps two priorities.
module encoder(input [7:0] request, output reg [2:0] index, output valid, spare);
  integer i;
  assign valid = |request;
  assign spare = 0;
  always @* begin
    index = 0;
    for (i = 0; i < 8; i = i + 1) if (request[i]) index = i;
`ifdef FAULT
    if (request == 8'b00110000) index = 4;
`endif
  end
endmodule
