// The Splitter makes a packet of each request's bytes, and ends it where its length field or the frame says.
module splitter_proof (
    input clock, reset, words_ready, byte_valid, byte_last,
    input [7:0] data
);
    wire valid, last, between_requests;
    wire [7:0] keep;
    wire [63:0] word;
    top dut (
        .clock, .reset, .bytes({byte_valid, byte_last, data}), .words({valid, last, keep, word}), .words_ready,
        .between_requests
    );
    always @* if (valid && !words_ready) assume (!byte_valid);

    // The bytes of this request so far.
    reg [9:0] index = 0;
    reg [11:0] pdu_bits;
    wire [9:0] length = pdu_bits <= 64 ? 16 : 8 + (pdu_bits + 7 >> 3);
    wire ends = byte_last || (index >= 8 && index + 1 == length);
    reg due = 0, due_last;
    reg [2:0] due_lane;
    // The solver picks a lane to watch, so what holds for it holds for all.
    (* anyconst *) reg [2:0] lane;
    reg [7:0] watched;
    always @(posedge clock) begin
        if (words_ready) due <= 0;
        if (byte_valid) begin
            index <= ends ? 0 : index + 1;
            if (index == 0) pdu_bits[7:0] <= data;
            if (index == 1) pdu_bits[11:8] <= data;
            if (index[2:0] == lane) watched <= data;
            {due, due_last, due_lane} <= {ends || index[2:0] == 7, ends, index[2:0]};
        end
        if (reset) {index, due} <= 0;
    end

    always @* begin
        each_word_once: assert (valid == due);
        if (valid) ends_with_the_request: assert (last == due_last && keep == (2 << due_lane) - 1);
        if (valid && keep[lane]) in_order_and_unchanged: assert (word[8*lane+:8] == watched);
        knows_the_boundary: assert (between_requests == (index == 0));
    end

    // Invariants, for the induction.
    (* hierconn *) wire [6:0] \dut.filled$q ;
    (* hierconn *) wire [9:0] \dut.left$q ;
    (* hierconn *) wire \dut.past_header$q , \dut.next_is_last$q ;
    always @* begin
        assert (\dut.filled$q == (1 << index[2:0]) - 1 && \dut.past_header$q == (index >= 8) && index < length);
        assert (\dut.next_is_last$q == (index >= 8 && index + 1 == length));
        if (due) assert (index[2:0] == 0);
        if (index >= 8) assert (\dut.left$q == length - index);
        if (index >= 1 && index < 8) assert (word[7:0] == pdu_bits[7:0]);
        if (index >= 2 && index < 8) assert (word[11:8] == pdu_bits[11:8]);
        if (lane < index[2:0]) assert (word[8*lane+:8] == watched);
    end

    always @* seventeen_bytes: cover (byte_valid && !byte_last && ends && index == 16);
endmodule
