// The bytes that leave a Fifo are the committed ones: each once, in order, and without delay.
module fifo_proof (
    input clock, reset, commit, discard, ready,
    input in_valid,
    input [8:0] in_byte
);
    localparam BYTES = 8, MARGIN = 3, LATENCY = 3;

    wire room, out_valid;
    wire [8:0] out_byte;
    top dut (
        .clock, .reset, .commit, .discard, .ready, .room,
        .write(in_valid), .written(in_byte), .valid(out_valid), .word(out_byte)
    );

    // The writer sends at most MARGIN bytes from the last clock on which it saw `room`.
    reg [3:0] credit_left = 0;
    wire [3:0] credit = room ? MARGIN : credit_left;
    always @(posedge clock) credit_left <= credit - in_valid;
    always @* assume (credit != 0 || !in_valid);

    // Bytes are numbered as they arrive, and a discard takes its numbers back. The solver picks one to watch, so
    // what holds for that byte holds for all.
    reg [13:0] arrived = 0, released = 0, taken = 0;
    (* anyconst *) reg [13:0] watched;
    reg [8:0] watched_byte;
    // Clocks for which a committed byte has waited with nothing on offer.
    reg [1:0] starved = 0;
    reg stalled = 0;
    always @(posedge clock) begin
        if (in_valid && arrived == watched) watched_byte <= in_byte;
        arrived <= discard ? released : arrived + in_valid;
        if (commit && !discard) released <= arrived + in_valid;
        if (out_valid && ready) taken <= taken + 1;
        starved <= released != taken && !out_valid ? starved + 1 : 0;
        stalled <= out_valid && !ready;
        if (reset) {arrived, released, taken, starved, stalled} <= 0;
    end

    (* hierconn *) wire [13:0] \dut.stored$q , \dut.committed$q , \dut.read$q ;
    (* hierconn *) wire \dut.fetched$q , \dut.waiting ;
    (* hierconn *) wire [8:0] \dut.ram$word ,
        \dut.ram.slice0[0] , \dut.ram.slice0[1] , \dut.ram.slice0[2] , \dut.ram.slice0[3] ,
        \dut.ram.slice0[4] , \dut.ram.slice0[5] , \dut.ram.slice0[6] , \dut.ram.slice0[7] ;
    wire [9*BYTES-1:0] ram = {
        \dut.ram.slice0[7] , \dut.ram.slice0[6] , \dut.ram.slice0[5] , \dut.ram.slice0[4] ,
        \dut.ram.slice0[3] , \dut.ram.slice0[2] , \dut.ram.slice0[1] , \dut.ram.slice0[0]
    };

    always @* begin
        if (out_valid) only_committed_bytes: assert (taken != released);
        if (out_valid && taken == watched) in_order_and_unchanged: assert (out_byte == watched_byte);
        if (stalled) an_offer_stands: assert (out_valid);
        offered_in_time: assert (starved < LATENCY);
        // Block RAM would give an undefined word.
        if (in_valid && \dut.waiting ) no_read_while_written: assert (\dut.read$q [2:0] != \dut.stored$q [2:0]);
    end

    // Invariants, for the induction.
    wire [13:0] stored = arrived - \dut.read$q , readable = released - \dut.read$q , place = watched - \dut.read$q ;
    wire [13:0] fetched = taken + out_valid, unread = fetched + \dut.fetched$q ;
    always @* begin
        assert (\dut.stored$q == arrived && \dut.committed$q == released && \dut.read$q == unread);
        assert (credit_left <= MARGIN && stored + credit <= BYTES && readable <= stored);
        if (place < stored) assert (ram[9*watched[2:0]+:9] == watched_byte);
        if (\dut.fetched$q && fetched == watched) assert (\dut.ram$word == watched_byte);
    end

    reg dropped = 0;
    always @(posedge clock) dropped <= !reset && (dropped || discard && arrived != released);
    always @* begin
        full: cover (stored == BYTES);
        wraps_after_a_discard: cover (dropped && out_valid && taken == watched && watched == BYTES);
    end
endmodule
