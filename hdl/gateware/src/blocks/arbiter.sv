// The Arbiter passes on each word that it takes, keeps packets whole and their ends two clocks apart, reports
// `drained` only when the pipeline is empty, and lets no direct packet hold up the link or a pause for long.
module arbiter_proof (
    input clock, reset, direct_room, gap, pause,
    input [73:0] direct, link
);
    localparam LAST = 72, VALID = 73, DRAIN = 3, TIMEOUT = 6;

    wire direct_ready, link_ready, from_link, drained, aborting;
    wire [73:0] merged;
    top dut (.*);

    (* hierconn *) wire \dut.open$q , \dut.deferred$q , \dut.dropping$q , \dut.empty$q , \dut.hold$q ;
    (* hierconn *) wire [10:0] \dut.waited$q ;

    wire direct_moves = direct[VALID] && direct_ready, link_moves = link[VALID] && link_ready;
    wire ends = merged[VALID] && merged[LAST];

    // A word that was taken and has yet to be passed on.
    reg [73:0] owed = 0;
    reg owed_from_link, overdue = 0;
    // The pipeline has had part of a packet, from this stream.
    reg open = 0, open_from_link;
    // The source is in the midst of a packet, and that packet has been aborted.
    reg source_open = 0, aborted = 0;
    reg just_ended = 0;
    // Bit n: a word went into the pipeline n + 1 clocks ago.
    reg [DRAIN-1:0] in_flight = 0;
    reg link_refused = 0, pause_unanswered = 0;
    wire injected = merged[VALID] && !owed[VALID];
    always @(posedge clock) begin
        if (merged[VALID]) owed <= 0;
        overdue <= owed[VALID] && !merged[VALID];
        if (link_moves) {owed_from_link, owed} <= {1'b1, link};
        if (direct_moves && !aborted) {owed_from_link, owed} <= {1'b0, direct};
        if (merged[VALID]) {open, open_from_link} <= {!merged[LAST], from_link};
        if (direct_moves) source_open <= !direct[LAST];
        if (injected) aborted <= 1;
        if (direct_moves && direct[LAST]) aborted <= 0;
        just_ended <= ends;
        in_flight <= {in_flight, merged[VALID]};
        link_refused <= link[VALID] && !link_ready;
        pause_unanswered <= pause && !drained;
        if (reset) {owed, overdue, open, source_open, aborted, just_ended, in_flight, link_refused} <= 0;
    end

    always @* begin
        if (link_refused) assume (link[VALID]);
        if (pause_unanswered) assume (pause);
    end

    always @* begin
        one_at_a_time: assert (!(direct_ready && link_ready));
        if (owed[VALID] && merged[VALID]) unchanged: assert (merged == owed && from_link == owed_from_link);
        if (owed[VALID] && !merged[VALID])
            waits_one_clock_at_most: assert (!overdue && just_ended && !open && !direct_ready && !link_ready);
        if (injected)
            only_an_abort_adds_a_word: assert (aborting && open && !from_link && merged[72:64] == 9'h100);
        if (injected) an_aborted_packet_is_cut: assert (source_open && !direct_ready);
        if (merged[VALID] && open) packets_are_whole: assert (from_link == open_from_link);
        if (just_ended) ends_are_two_clocks_apart: assert (!ends);
        if (aborting) aborts_are_alone: assert (!direct_ready && !link_ready && !drained);
        if (drained) drained_is_empty: assert (!open && !merged[VALID] && !owed[VALID] && in_flight == 0);
        if (drained) drained_is_stopped: assert (!direct_ready && !link_ready);
        no_wait_is_endless: assert (\dut.waited$q <= TIMEOUT + 3);
    end

    // Invariants, for the induction.
    wire stays_open = merged[VALID] ? !merged[LAST] : open, by_link = merged[VALID] ? from_link : open_from_link;
    always @* begin
        assert (\dut.open$q == (stays_open && !by_link));
        if (stays_open && by_link) assert (link_ready);
        if (link_ready) assert (\dut.hold$q && !\dut.open$q );
        assert (\dut.deferred$q == (owed[VALID] && !merged[VALID]));
        if (\dut.deferred$q ) assert (merged[72:0] == owed[72:0] && owed[LAST] && !owed_from_link);
        assert (\dut.dropping$q == (aborted || injected));
        assert (source_open == (\dut.open$q || \dut.dropping$q ) && !(\dut.open$q && \dut.dropping$q ));
        if (\dut.open$q && !aborting) assert (direct_ready);
        if (aborting && \dut.open$q ) assert (!\dut.empty$q );
    end

    always @(posedge clock) begin
        short_packet_waits: cover (overdue && merged[VALID]);
        link_after_an_abort: cover (aborted && link_moves);
        pause_after_a_packet: cover (drained && $past(ends, DRAIN + 3));
        link_then_direct: cover (direct_moves && $past(link_moves, 3));
    end
endmodule
