// A queue of four two-bit words in a memory. The fault writes to a full queue.
module fifo(input clk, push, pop, input [1:0] data, output [1:0] head, output full, empty);
  reg [1:0] words[0:3];
  reg [2:0] first = 0, next = 0;
  assign empty = first == next;
  assign full = (first ^ next) == 4;
  assign head = empty ? 0 : words[first[1:0]];
  always @(posedge clk) begin
`ifdef FAULT
    if (push) words[next[1:0]] <= data;
`else
    if (push && !full) words[next[1:0]] <= data;
`endif
    if (push && !full) next <= next + 1;
    if (pop && !empty) first <= first + 1;
  end
endmodule
