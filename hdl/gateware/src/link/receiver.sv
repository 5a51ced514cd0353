// The Receiver judges each frame, and passes it on, by the bytes since the last zero alone. So whatever came before
// that zero, a good frame is accepted byte for byte.
module receiver_proof (
    input clock, reset, room,
    input line_valid, line_last,
    input [7:0] line_data
);
    // A header and a CRC, with no payload and with the longest.
    localparam SHORTEST = 5 + 4, LONGEST = SHORTEST + 1024;
    localparam [31:0] POLYNOMIAL = 32'hedb88320, RESIDUE = 32'hdebb20e3;

    wire accepted, damaged, overrun, out_valid, out_last;
    wire [7:0] out_data;
    top dut (
        .clock, .reset, .room, .accepted, .damaged, .overrun,
        .line({line_valid, line_last, line_data}), .frame({out_valid, out_last, out_data})
    );

    function [31:0] crc_after(input [31:0] crc, input [7:0] data);
        integer i;
        crc_after = crc ^ data;
        for (i = 0; i < 8; i++) crc_after = (crc_after >> 1) ^ (crc_after[0] ? POLYNOMIAL : 0);
    endfunction

    // The reference sees each byte a clock late, which is when the Receiver asks for `room`.
    reg valid = 0, was_reset = 0;
    reg [7:0] data;
    always @(posedge clock) {valid, data, was_reset} <= {line_valid && !reset, line_data, reset};

    // All that it knows of a frame. A zero clears this just as a reset does.
    reg [7:0] code = 0;  // Of the current COBS block, or 0 between frames.
    reg [7:0] block = 0;  // The bytes of that block so far, its code included.
    reg [10:0] length = 0;  // Decoded bytes, which stop at LONGEST + 1.
    reg [31:0] crc = ~0;
    reg lost = 0;

    wire zero = valid && data == 0, ends = zero && code != 0;
    wire is_code = valid && !zero && block == code;
    wire decodes = valid && !zero && !(is_code && (code == 0 || code == 255));
    wire [7:0] decoded = is_code ? 0 : data;
    wire [7:0] next_code = zero ? 0 : is_code ? data : code, next_block = zero ? 0 : is_code ? 1 : block + valid;
    wire good = block == code && length >= SHORTEST && length <= LONGEST && crc == RESIDUE;

    // The solver picks one place in the frame to watch, so what holds for that byte holds for all.
    (* anyconst *) reg [10:0] watched;
    reg [7:0] watched_byte;

    always @(posedge clock) begin
        {code, block} <= {next_code, next_block};
        if (decodes) begin
            if (length == watched) watched_byte <= decoded;
            if (length <= LONGEST) length <= length + 1;
            crc <= crc_after(crc, decoded);
            if (!room) lost <= 1;
        end
        if (zero || reset) {code, block, length, lost, crc} <= {28'd0, ~32'd0};
    end

    reg accept_due = 0, damage_due = 0, overrun_due = 0;
    reg [10:0] length_due, passed = 0;
    wire judged = accepted || damaged || overrun;
    always @(posedge clock) begin
        {accept_due, overrun_due, damage_due} <= {ends && good && !lost, ends && good && lost, ends && !good};
        if (reset) {accept_due, overrun_due, damage_due} <= 0;
        length_due <= length - 4;
        passed <= judged || was_reset ? 0 : passed + out_valid;
    end

    always @* begin
        one_judgement: assert ({accepted, damaged, overrun} == {accept_due, damage_due, overrun_due});
        if (out_valid) last_is_marked: assert (out_last == accepted);
        if (was_reset) a_reset_drops_the_frame: assert (!out_valid);
        if (accepted) all_but_the_crc: assert (out_valid && passed + 1 == length_due);
        if (out_valid && passed == watched && !lost) byte_for_byte: assert (out_data == watched_byte);
    end

    // Invariants, for the induction. They also say that a zero restores the framing as a reset does.
    (* hierconn *) wire \dut.in_frame$q , \dut.zero_due$q , \dut.ended$q , \dut.ended_mid_run$q ;
    (* hierconn *) wire \dut.too_long$q , \dut.lost$q ;
    (* hierconn *) wire [7:0] \dut.run$q ;
    (* hierconn *) wire [8:0] \dut.filled$q ;
    (* hierconn *) wire [9:0] \dut.decoded$q ;
    (* hierconn *) wire [10:0] \dut.length$q ;
    (* hierconn *) wire [31:0] \dut.crc.remainder$q ;
    (* hierconn *) wire [39:0] \dut.delay$q ;
    wire [10:0] behind = length - 1 - watched;
    always @* begin
        assert (block <= code && length <= LONGEST + 1);
        if (code == 0) assert (length == 0 && !lost && &crc);
        assert (\dut.in_frame$q == (next_code != 0) && \dut.run$q == next_code - next_block);
        assert (\dut.zero_due$q == (next_code != 0 && next_code != 255));
        assert (\dut.decoded$q [9] == decodes && \dut.ended$q == ends);
        if (decodes) assert (\dut.decoded$q [7:0] == decoded);
        if (ends) assert (\dut.ended_mid_run$q == (block != code));
        if (code != 0 || is_code) assert (\dut.crc.remainder$q == crc);
        assert (\dut.too_long$q == (length > LONGEST) && \dut.lost$q == lost);
        assert (\dut.filled$q == ~(9'h1ff << length));
        if (length <= LONGEST) assert (\dut.length$q == length);
        if (length <= LONGEST && watched < length && behind < 5) assert (\dut.delay$q [8*behind+:8] == watched_byte);
        if (!lost && !judged && !was_reset) assert (passed + out_valid == (length > 5 ? length - 5 : 0));
    end

    // The header 00 01 02 00 00 and its CRC from zlib, encoded. Before it comes a block that a zero cuts short.
    localparam [111:0] EXAMPLE = {24'h07_ff_00, 80'h01_03_01_02_01_05_16_44_1a_7d, 8'h00};
    reg [4:0] clocks = 0;
    reg is_example = 1;
    always @(posedge clock) begin
        if (clocks < 14) clocks <= clocks + 1;
        if (clocks < 14 && (reset || !line_valid || line_data != EXAMPLE[8*(13-clocks)+:8])) is_example <= 0;
    end
    always @* begin
        accepted_after_junk: cover (is_example && accepted);
        overrun_after_junk: cover (is_example && overrun);
        junk_is_damaged: cover (is_example && damaged);
    end
endmodule
