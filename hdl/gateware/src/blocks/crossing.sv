// The words that leave a Crossing are those that it took: each once and in order, however its two clocks run.
module crossing_proof (
    input write_clock, read_clock, write, ready,
    input [10:0] written
);
    localparam WORDS = 32;

    wire full, valid;
    wire [10:0] word;
    top dut (.write_clock, .read_clock, .write, .written, .full, .valid, .word, .ready);

    // Words are numbered as they are taken. The solver picks one to watch, so what holds for it holds for all.
    reg [5:0] arrived = 0, taken = 0;
    (* anyconst *) reg [5:0] watched;
    reg [10:0] watched_word;
    always @(posedge write_clock) if (write && !full) begin
        if (arrived == watched) watched_word <= written;
        arrived <= arrived + 1;
    end
    always @(posedge read_clock) if (valid && ready) taken <= taken + 1;

    (* hierconn *) wire [5:0] \dut.writer.binary$q , \dut.writer.coded$q , \dut.writer.settling$q ,
        \dut.writer.settled$q , \dut.reader.binary$q , \dut.reader.coded$q , \dut.reader.settling$q ,
        \dut.reader.settled$q ;
    (* hierconn *) wire \dut.fetched$q ;
    (* hierconn *) wire [10:0] \dut.ram$word ,
        \dut.ram.slice0[0] , \dut.ram.slice0[1] , \dut.ram.slice0[2] , \dut.ram.slice0[3] ,
        \dut.ram.slice0[4] , \dut.ram.slice0[5] , \dut.ram.slice0[6] , \dut.ram.slice0[7] ,
        \dut.ram.slice0[8] , \dut.ram.slice0[9] , \dut.ram.slice0[10] , \dut.ram.slice0[11] ,
        \dut.ram.slice0[12] , \dut.ram.slice0[13] , \dut.ram.slice0[14] , \dut.ram.slice0[15] ,
        \dut.ram.slice0[16] , \dut.ram.slice0[17] , \dut.ram.slice0[18] , \dut.ram.slice0[19] ,
        \dut.ram.slice0[20] , \dut.ram.slice0[21] , \dut.ram.slice0[22] , \dut.ram.slice0[23] ,
        \dut.ram.slice0[24] , \dut.ram.slice0[25] , \dut.ram.slice0[26] , \dut.ram.slice0[27] ,
        \dut.ram.slice0[28] , \dut.ram.slice0[29] , \dut.ram.slice0[30] , \dut.ram.slice0[31] ;
    wire [11*WORDS-1:0] ram = {
        \dut.ram.slice0[31] , \dut.ram.slice0[30] , \dut.ram.slice0[29] , \dut.ram.slice0[28] ,
        \dut.ram.slice0[27] , \dut.ram.slice0[26] , \dut.ram.slice0[25] , \dut.ram.slice0[24] ,
        \dut.ram.slice0[23] , \dut.ram.slice0[22] , \dut.ram.slice0[21] , \dut.ram.slice0[20] ,
        \dut.ram.slice0[19] , \dut.ram.slice0[18] , \dut.ram.slice0[17] , \dut.ram.slice0[16] ,
        \dut.ram.slice0[15] , \dut.ram.slice0[14] , \dut.ram.slice0[13] , \dut.ram.slice0[12] ,
        \dut.ram.slice0[11] , \dut.ram.slice0[10] , \dut.ram.slice0[9] , \dut.ram.slice0[8] ,
        \dut.ram.slice0[7] , \dut.ram.slice0[6] , \dut.ram.slice0[5] , \dut.ram.slice0[4] ,
        \dut.ram.slice0[3] , \dut.ram.slice0[2] , \dut.ram.slice0[1] , \dut.ram.slice0[0] 
    };

    function [5:0] decoded(input [5:0] gray);
        decoded = gray ^ gray >> 1 ^ gray >> 2 ^ gray >> 3 ^ gray >> 4 ^ gray >> 5;
    endfunction

    wire [5:0] read = \dut.reader.binary$q , stored = arrived - read, place = watched - read;
    always @* begin
        if (valid) only_words_that_arrived: assert (taken != arrived);
        if (valid && taken == watched) in_order_and_unchanged: assert (word == watched_word);
        never_overfull: assert (stored <= WORDS);
        // So only one bit changes at a time, and a flip-flop that catches it changing holds the old or the new count.
        pointers_are_gray: assert (decoded(\dut.writer.coded$q ) == arrived && decoded(\dut.reader.coded$q ) == read);
    end

    // Invariants, for the induction. Each end's view of the other lags, and its older view lags more.
    wire [5:0] fetched = taken + valid, unread = fetched + \dut.fetched$q ;
    wire [5:0] seen_soon = decoded(\dut.reader.settling$q ) - read, seen = decoded(\dut.reader.settled$q ) - read;
    wire [5:0] feared_soon = arrived - decoded(\dut.writer.settling$q );
    wire [5:0] feared = arrived - decoded(\dut.writer.settled$q );
    always @* begin
        assert (\dut.writer.binary$q == arrived && read == unread);
        assert (seen <= seen_soon && seen_soon <= stored);
        assert (stored <= feared_soon && feared_soon <= feared && feared <= WORDS);
        if (place < stored) assert (ram[11*watched[4:0]+:11] == watched_word);
        if (\dut.fetched$q && fetched == watched) assert (\dut.ram$word == watched_word);
    end

    always @* a_second_word_arrives: cover (valid && taken == watched && watched == 1);
endmodule
