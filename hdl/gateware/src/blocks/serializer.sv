// The Serializer sends the first `count` bytes of each word, in order, and nothing else.
module serializer_proof (
    input clock, reset, load,
    input [95:0] word,
    input [4:0] count
);
    localparam BYTES = 12;

    wire valid, last;
    wire [7:0] data;
    top dut (.clock, .reset, .load, .word, .count, .bytes({valid, last, data}));

    reg [95:0] loaded;
    reg [4:0] wanted = 0, sent = 0;
    always @(posedge clock)
        if (reset) {wanted, sent} <= 0;
        else if (load) {loaded, wanted, sent} <= {word, count, 5'd0};
        else if (valid) sent <= sent + 1;

    always @* if (load) assume (count >= 1 && count <= BYTES && (!valid || last));

    always @* begin
        each_byte_once: assert (valid == (sent < wanted));
        if (valid) in_order_and_unchanged: assert (data == loaded[8*sent+:8]);
        if (valid) last_is_marked: assert (last == (sent + 1 == wanted));
    end

    // Invariants, for the induction.
    (* hierconn *) wire [95:0] \dut.rest$q ;
    (* hierconn *) wire [4:0] \dut.left$q ;
    always @* begin
        assert (wanted <= BYTES);
        if (valid) assert (\dut.rest$q == loaded >> 8 * sent && \dut.left$q == wanted - sent);
    end

    always @* begin
        whole_word: cover (valid && last && wanted == BYTES);
        back_to_back: cover (valid && load);
    end
endmodule
