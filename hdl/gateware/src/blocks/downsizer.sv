// The Downsizer sends the kept bytes of each word, in order, and nothing else.
module downsizer_proof (
    input clock, reset, bytes_ready, word_valid, word_last,
    input [63:0] word,
    input [2:0] top_lane
);
    wire words_ready, valid, last;
    wire [7:0] data, keep = (2 << top_lane) - 1;
    top dut (
        .clock, .reset, .words({word_valid, word_last, keep, word}), .words_ready,
        .bytes({valid, last, data}), .bytes_ready
    );

    reg [63:0] loaded;
    reg loaded_last;
    reg [3:0] wanted = 0, sent = 0;
    always @(posedge clock)
        if (reset) {wanted, sent} <= 0;
        else if (word_valid && words_ready) {loaded, loaded_last, wanted, sent} <= {word, word_last, top_lane + 4'd1, 4'd0};
        else if (valid && bytes_ready) sent <= sent + 1;

    always @* begin
        each_byte_once: assert (valid == (sent < wanted) && words_ready == !valid);
        if (valid) in_order_and_unchanged: assert (data == loaded[8*sent+:8]);
        if (valid) last_is_marked: assert (last == (loaded_last && sent + 1 == wanted));
    end

    // Invariants, for the induction.
    (* hierconn *) wire [63:0] \dut.data$q ;
    (* hierconn *) wire [7:0] \dut.keep$q ;
    (* hierconn *) wire \dut.last$q ;
    always @* begin
        assert (sent <= wanted && wanted <= 8 && \dut.keep$q == (1 << wanted - sent) - 1);
        if (valid) assert (\dut.data$q == loaded >> 8 * sent && \dut.last$q == loaded_last);
    end

    always @* whole_word: cover (valid && last && wanted == 8);
endmodule
