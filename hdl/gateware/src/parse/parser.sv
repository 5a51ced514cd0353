// The Parser gives one call for each whole request, LATENCY clocks after its last byte, whatever the bytes are.
module parser_proof (
    input clock, reset,
    input valid, last,
    input [7:0] data,
    input [345:0] stamp,
    input [60:0] settings
);
    localparam LATENCY = 10, HEADER_BYTES = 8, MIN_REQUEST_BYTES = 16;

    wire [345:0] leaving;
    top dut (.clock, .reset, .stamp, .settings, .leaving, .requests({valid, last, data}));
    wire leaves = leaving[0];

    // Where requests end, as `RequestHeader` and `request_bytes` in the layout crate have it.
    reg [9:0] offset = 0;
    reg [63:0] header;
    wire [11:0] pdu_bits = header[11:0];
    wire [9:0] unpadded = HEADER_BYTES + pdu_bits[11:3] + (pdu_bits[2:0] != 0);
    wire [9:0] request_bytes = unpadded < MIN_REQUEST_BYTES ? MIN_REQUEST_BYTES : unpadded;
    wire ends = valid && offset + 1 == request_bytes;
    always @(posedge clock) begin
        if (valid && offset < HEADER_BYTES) header[8*offset+:8] <= data;
        if (valid) offset <= offset + 1;
        if (ends || valid && last || reset) offset <= 0;
    end

    // Bit n is high n clocks after a request's last byte.
    reg [LATENCY:1] ended = 0;
    reg [63:0] due;
    reg due_last;
    // Clocks since the last call left, which stop at 17.
    reg [4:0] quiet = 17;
    always @(posedge clock) begin
        ended <= {ended, ends};
        if (ends) {due, due_last} <= {header, last};
        quiet <= leaves ? 1 : quiet + (quiet < 17);
    end

    always @* begin
        one_call_for_each_request: assert (leaves == ended[LATENCY]);
        if (leaves) begin
            spaced: assert (quiet >= MIN_REQUEST_BYTES);
            its_tag: assert (leaving[7+:13] == due[50+:13]);
            its_caller: assert (leaving[44+:24] == due[26+:24]);
            its_site: assert (leaving[68+:14] == due[12+:14]);
            its_end_of_batch: assert (leaving[5] == due_last);
        end
    end

    // Invariants, for the induction.
    (* hierconn *) wire [3:0] \dut.framer.count$q ;
    (* hierconn *) wire [11:0] \dut.framer.bits_left$q ;
    (* hierconn *) wire [63:0] \dut.framer.header$q ;
    wire [12:0] bits_seen = 8 * (offset - HEADER_BYTES);
    always @* begin
        assert (offset < request_bytes && \dut.framer.count$q == (offset < 15 ? offset : 15));
        if (offset >= HEADER_BYTES) assert (\dut.framer.header$q == header);
        if (offset >= HEADER_BYTES)
            assert (\dut.framer.bits_left$q == (pdu_bits > bits_seen ? pdu_bits - bits_seen : 0));
        if (quiet < 17) assert (offset < quiet + LATENCY);
    end
    for (genvar n = 1; n < HEADER_BYTES; n++)
        always @* if (offset == n) assert (\dut.framer.header$q [63-:8*n] == header[0+:8*n]);
    for (genvar n = 1; n <= LATENCY; n++)
        always @* if (ended[n]) assert (offset < n && ended == 1 << n - 1 && quiet >= 6 + n);

    reg was_cut = 0;
    always @(posedge clock) if (valid && last && offset >= HEADER_BYTES && !ends) was_cut <= 1;
    always @* begin
        back_to_back: cover (leaves && quiet == MIN_REQUEST_BYTES);
        longer_than_the_minimum: cover (leaves && due[11:0] > 80);
        after_one_cut_short: cover (ends && was_cut);
    end
endmodule
