// Each verdict leaves the VerdictFifo once, in order, as two words. Reservations keep it from overflowing.
module verdict_fifo_proof (
    input clock, reset, reserve, write, ready,
    input [95:0] verdict
);
    localparam DEPTH = 8, MARGIN = 5;

    wire room, valid, last;
    wire [7:0] keep;
    wire [63:0] data;
    top dut (.clock, .reset, .reserve, .room, .write, .verdict, .words({valid, last, keep, data}), .ready);

    // Verdicts are numbered. The solver picks one to watch, so what holds for it holds for all.
    reg [6:0] promised = 0, arrived = 0, taken = 0;
    (* anyconst *) reg [6:0] watched;
    reg [95:0] watched_verdict;
    reg second = 0, stalled = 0, just_reserved = 0;
    // `room` is about the clock before this one, so what was reserved on that clock counts against it.
    reg [2:0] credit_left = 0;
    wire [2:0] credit = room ? MARGIN - just_reserved : credit_left;
    always @(posedge clock) begin
        promised <= promised + reserve;
        arrived <= arrived + write;
        if (write && arrived == watched) watched_verdict <= verdict;
        if (valid && ready) {taken, second} <= {taken, second} + 1;
        stalled <= valid && !ready;
        just_reserved <= reserve;
        credit_left <= credit - reserve;
        if (reset) {promised, arrived, taken, second, stalled} <= 0;
    end
    always @* begin
        if (reserve) assume (credit != 0);
        if (write) assume (arrived != promised);
    end

    (* hierconn *) wire [6:0] \dut.stored$q , \dut.read$q , \dut.reserved$q ;
    (* hierconn *) wire \dut.fetched$q , \dut.freed$q , \dut.rest_is_next$q ;
    (* hierconn *) wire [31:0] \dut.rest$q ;
    (* hierconn *) wire [95:0] \dut.ram$word ,
        \dut.ram.slice0[0] , \dut.ram.slice0[1] , \dut.ram.slice0[2] , \dut.ram.slice0[3] ,
        \dut.ram.slice0[4] , \dut.ram.slice0[5] , \dut.ram.slice0[6] , \dut.ram.slice0[7] ;
    wire [96*DEPTH-1:0] ram = {
        \dut.ram.slice0[7] , \dut.ram.slice0[6] , \dut.ram.slice0[5] , \dut.ram.slice0[4] ,
        \dut.ram.slice0[3] , \dut.ram.slice0[2] , \dut.ram.slice0[1] , \dut.ram.slice0[0]
    };
    wire [6:0] read = taken + valid, stored = arrived - read, owed = promised - read, place = watched - read;

    always @* begin
        never_overfull: assert (stored <= owed && owed <= DEPTH);
        if (valid) two_words: assert (last == second && keep == (second ? 8'h0f : 8'hff));
        if (valid && taken == watched)
            in_order_and_unchanged: assert (data == (second ? watched_verdict[95:64] : watched_verdict[63:0]));
        if (stalled || second) an_offer_stands: assert (valid);
    end

    // Invariants, for the induction.
    always @* begin
        assert (\dut.stored$q == arrived && \dut.read$q == read && \dut.reserved$q == owed + \dut.freed$q );
        assert (credit_left <= MARGIN && owed + credit <= DEPTH && \dut.rest_is_next$q == (valid && !second));
        if (\dut.fetched$q ) assert (stored != 0);
        if (place < stored) assert (ram[96*watched[2:0]+:96] == watched_verdict);
        if (\dut.fetched$q && place == 0) assert (\dut.ram$word == watched_verdict);
        if (valid && !second && taken == watched) assert (\dut.rest$q == watched_verdict[95:64]);
    end

    always @* full: cover (stored == DEPTH);
endmodule
