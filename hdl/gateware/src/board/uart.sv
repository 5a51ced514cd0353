// The UartTransmitter sends each byte that it takes once, in order, as a start bit, eight data bits and a stop bit.
module uart_proof (
    input clock, valid, last,
    input [7:0] data
);
    // 3 Mbaud from 25 MHz: a bit takes 8 or 9 clocks, and 2^16 / STEP on average.
    localparam SHORTEST_BIT = 8, LONGEST_BIT = 9, STEP = 7864;

    wire ready, line;
    top dut (.clock, .ready, .line, .bytes({valid, last, data}));

    (* hierconn *) wire [16:0] \dut.phase$q ;
    wire bit_ends = \dut.phase$q [16];

    reg queued = 0;
    reg [7:0] queued_byte;
    reg [9:0] symbol = ~0;
    // The bit of `symbol` that is on the line. An idle line is a long stop bit.
    reg [3:0] index = 9;
    reg [3:0] clocks = 0;
    always @(posedge clock) begin
        clocks <= bit_ends ? 1 : clocks + 1;
        if (bit_ends && index < 9) index <= index + 1;
        else if (bit_ends && queued) {symbol, index, queued} <= {1'b1, queued_byte, 1'b0, 4'd0, 1'b0};
        if (valid && ready) {queued, queued_byte} <= {1'b1, data};
    end

    always @* begin
        takes_what_it_can_hold: assert (ready == !queued);
        sends_each_bit: assert (line == symbol[index]);
        no_bit_too_long: assert (clocks <= LONGEST_BIT);
        if (bit_ends) no_bit_too_short: assert (clocks >= SHORTEST_BIT);
    end

    // Invariants, for the induction.
    (* hierconn *) wire [9:0] \dut.waiting$q ;
    (* hierconn *) wire [8:0] \dut.rest$q ;
    always @* begin
        assert (index <= 9 && symbol[9] && \dut.rest$q == symbol >> index + 1);
        if (queued) assert (\dut.waiting$q [7:0] == queued_byte);
        assert (\dut.phase$q >= STEP * clocks && \dut.phase$q < STEP * (clocks + 1));
    end

    always @* back_to_back: cover (bit_ends && index == 9 && queued && symbol[8:1] == 8'ha5);
endmodule
