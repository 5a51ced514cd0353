// The Arbiter passes on every byte that it takes, on the next clock, and never mixes two batches.
module arbiter_proof (
    input clock, reset, direct_room,
    input [9:0] direct, link
);
    localparam LAST = 8, VALID = 9;

    wire direct_ready, link_ready, from_link;
    wire [9:0] merged;
    top dut (.*);

    wire direct_moves = direct[VALID] && direct_ready, link_moves = link[VALID] && link_ready;

    reg [9:0] expected = 0;
    reg expected_from_link;
    // A batch has begun and not ended.
    reg direct_open = 0, link_open = 0;
    reg link_is_due = 0;
    wire direct_stays_open = direct_moves ? !direct[LAST] : direct_open;
    always @(posedge clock) begin
        expected <= link_moves ? link : direct_moves ? direct : 0;
        expected_from_link <= link_moves;
        direct_open <= direct_stays_open;
        if (link_moves) link_open <= !link[LAST];
        link_is_due <= link[VALID] && !link_ready && !direct_stays_open;
        if (reset) {direct_open, link_open, link_is_due} <= 0;
    end

    always @* begin
        one_at_a_time: assert (!(direct_ready && link_ready));
        each_byte_once: assert (merged[VALID] == expected[VALID]);
        if (merged[VALID]) unchanged: assert (merged == expected && from_link == expected_from_link);
        if (direct_open) direct_batch_is_whole: assert (!link_ready);
        if (link_open) link_batch_is_whole: assert (link_ready);
        if (link_is_due) link_goes_next: assert (link_ready);
        if (!link_ready) direct_waits_only_for_room: assert (direct_ready == direct_room);
    end

    // The invariant, for the induction.
    (* hierconn *) wire \dut.in_batch$q ;
    always @* assert (\dut.in_batch$q == direct_open);

    always @* begin
        link_waits: cover (direct_open && link[VALID]);
        direct_then_link: cover (merged[VALID] && !from_link && link_moves);
        link_then_direct: cover (merged[VALID] && merged[LAST] && from_link && direct_moves);
    end
endmodule
