// The Framer gives one call and one flush for each packet, however short or long, and says whether the PDU was whole.
module framer_proof (
    input clock, reset, from_link,
    input valid, last,
    input [7:0] keep,
    input [63:0] data
);
    wire [52:0] request;
    wire [72:0] word;
    wire truncated;
    wire [11:0] pdu_bits;
    top dut (.clock, .reset, .from_link, .requests({valid, last, keep, data}), .request, .word, .extent({truncated, pdu_bits}));

    wire ends = valid && last;
    reg flush_due = 0, flushed = 0, call_due = 0, called = 0, on_link;
    always @* begin
        if (flush_due) assume (!ends);
        if (!last) assume (keep == 8'hff);
        assume ((keep & keep + 8'd1) == 0);
    end
    reg was_reset = 0;
    always @* if (was_reset) assume (!valid);

    // The words of the packet so far, which stop beyond the longest request, and the bytes of the packet that ended.
    reg [6:0] words = 0;
    reg [63:0] header;
    reg [9:0] bytes;
    reg short;
    wire [9:0] needed = 8 + header[11:3] + (header[2:0] != 0);
    always @(posedge clock) begin
        if (valid && words == 0) header <= data;
        if (valid && words < 66) words <= words + 1;
        if (ends || reset) words <= 0;
        bytes <= 8 * words + keep[0] + keep[1] + keep[2] + keep[3] + keep[4] + keep[5] + keep[6] + keep[7];
        short <= bytes < needed;
        {was_reset, on_link} <= {reset, from_link};
        {flushed, flush_due} <= {flush_due, ends || reset};
        {called, call_due} <= {call_due, ends && !reset};
    end

    always @* begin
        one_call_for_each_packet: assert (request[0] == call_due);
        one_flush_for_each_packet: assert (word[71] == flushed);
        if (call_due) its_header: assert (request[52:1] == {header[25:12], header[49:26], header[62:50], on_link});
        if (called) truncation_is_noticed: assert (truncated == short);
        cut_short: cover (called && truncated && pdu_bits > 64);
        longer_than_its_pdu: cover (call_due && bytes > needed + 8);
    end

    // Invariants, for the induction.
    (* hierconn *) wire \dut.in_packet$q ;
    (* hierconn *) wire [11:0] \dut.bits_left$q ;
    (* hierconn *) wire [7:0] \dut.missing$q ;
    (* hierconn *) wire [62:0] \dut.header$q ;
    wire [12:0] bits_seen = 64 * (words - 1);
    always @* begin
        assert (words <= 66 && \dut.in_packet$q == (words != 0));
        if (words != 0) begin
            assert (\dut.header$q == header[62:0] && \dut.missing$q == 0);
            assert (\dut.bits_left$q == (header[11:0] > bits_seen ? header[11:0] - bits_seen : 0));
        end
    end
endmodule
