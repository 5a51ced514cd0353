// The gateware's `TableRam` in the ECP5's block RAM, with the output register that yosys never infers.
// A word comes two clocks after its address, or three if the blocks are BANKED.
module ecp5_ram #(
    parameter WORDS = 512,
    parameter BITS = 36,
    // The blocks hold 2,048 words each, and a registered multiplexer chooses among them.
    parameter BANKED = 0
) (
    input wire clock,
    input wire [$clog2(WORDS)-1:0] address,
    input wire write,
    input wire [BITS-1:0] written,
    output wire [BITS-1:0] word
);
    localparam DEPTH = BANKED ? 2048 : WORDS < 512 ? 512 : WORDS;
    localparam BANKS = BANKED ? WORDS / DEPTH : 1;
    localparam WIDTH = DEPTH <= 2048 ? 18432 / DEPTH : 16384 / DEPTH;
    localparam SLICES = (BITS + WIDTH - 1) / WIDTH;

    wire [13:0] wide_address = address;
    wire [2:0] bank = BANKED ? wide_address[13:11] : 3'd0;
    wire [SLICES*WIDTH-1:0] padded = written;
    wire [SLICES*WIDTH-1:0] read [0:BANKS-1];

    genvar b, s;
    for (b = 0; b < BANKS; b = b + 1) begin : banks
        for (s = 0; s < SLICES; s = s + 1) begin : slices
            ecp5_block #(.DEPTH(DEPTH), .WIDTH(WIDTH)) block (
                clock, wide_address, write && bank == b, padded[s*WIDTH+:WIDTH], read[b][s*WIDTH+:WIDTH]
            );
        end
    end

    if (BANKED) begin : multiplexer
        reg [$clog2(BANKS)-1:0] reading, registered;
        reg [BITS-1:0] chosen;
        always @(posedge clock) begin
            reading <= bank;
            registered <= reading;
            chosen <= read[registered];
        end
        assign word = chosen;
    end else begin : direct
        assign word = read[0];
    end
endmodule

// One DP16KD. Port A writes and port B reads. At 36 bits, each uses the other's data pins too.
module ecp5_block #(
    parameter DEPTH = 512,
    parameter WIDTH = 36
) (
    input wire clock,
    input wire [13:0] address,
    input wire write,
    input wire [WIDTH-1:0] written,
    output wire [WIDTH-1:0] word
);
    // The address takes the top pins. From 18 bits on, the lowest ones enable the bytes of a write.
    wire [13:0] read_at = address << (14 - $clog2(DEPTH));
    wire [13:0] write_at = read_at | (WIDTH == 36 ? 14'b1111 : WIDTH == 18 ? 14'b11 : 14'b0);
    wire [35:0] d = written;
    wire [35:0] q;
    assign word = WIDTH == 36 ? q : q[35:18];

    DP16KD #(
        .DATA_WIDTH_A(WIDTH), .DATA_WIDTH_B(WIDTH), .REGMODE_A("OUTREG"), .REGMODE_B("OUTREG"),
        .CSDECODE_A("0b000"), .CSDECODE_B("0b000"), .GSR("AUTO")
    ) vendor (
        .ADA0(write_at[0]), .ADA1(write_at[1]), .ADA2(write_at[2]), .ADA3(write_at[3]), .ADA4(write_at[4]),
        .ADA5(write_at[5]), .ADA6(write_at[6]), .ADA7(write_at[7]), .ADA8(write_at[8]), .ADA9(write_at[9]),
        .ADA10(write_at[10]), .ADA11(write_at[11]), .ADA12(write_at[12]), .ADA13(write_at[13]),
        .ADB0(read_at[0]), .ADB1(read_at[1]), .ADB2(read_at[2]), .ADB3(read_at[3]), .ADB4(read_at[4]),
        .ADB5(read_at[5]), .ADB6(read_at[6]), .ADB7(read_at[7]), .ADB8(read_at[8]), .ADB9(read_at[9]),
        .ADB10(read_at[10]), .ADB11(read_at[11]), .ADB12(read_at[12]), .ADB13(read_at[13]),
        .DIA0(d[0]), .DIA1(d[1]), .DIA2(d[2]), .DIA3(d[3]), .DIA4(d[4]), .DIA5(d[5]), .DIA6(d[6]), .DIA7(d[7]),
        .DIA8(d[8]), .DIA9(d[9]), .DIA10(d[10]), .DIA11(d[11]), .DIA12(d[12]), .DIA13(d[13]), .DIA14(d[14]),
        .DIA15(d[15]), .DIA16(d[16]), .DIA17(d[17]),
        .DIB0(d[18]), .DIB1(d[19]), .DIB2(d[20]), .DIB3(d[21]), .DIB4(d[22]), .DIB5(d[23]), .DIB6(d[24]),
        .DIB7(d[25]), .DIB8(d[26]), .DIB9(d[27]), .DIB10(d[28]), .DIB11(d[29]), .DIB12(d[30]), .DIB13(d[31]),
        .DIB14(d[32]), .DIB15(d[33]), .DIB16(d[34]), .DIB17(d[35]),
        .DOA0(q[0]), .DOA1(q[1]), .DOA2(q[2]), .DOA3(q[3]), .DOA4(q[4]), .DOA5(q[5]), .DOA6(q[6]), .DOA7(q[7]),
        .DOA8(q[8]), .DOA9(q[9]), .DOA10(q[10]), .DOA11(q[11]), .DOA12(q[12]), .DOA13(q[13]), .DOA14(q[14]),
        .DOA15(q[15]), .DOA16(q[16]), .DOA17(q[17]),
        .DOB0(q[18]), .DOB1(q[19]), .DOB2(q[20]), .DOB3(q[21]), .DOB4(q[22]), .DOB5(q[23]), .DOB6(q[24]),
        .DOB7(q[25]), .DOB8(q[26]), .DOB9(q[27]), .DOB10(q[28]), .DOB11(q[29]), .DOB12(q[30]), .DOB13(q[31]),
        .DOB14(q[32]), .DOB15(q[33]), .DOB16(q[34]), .DOB17(q[35]),
        .CLKA(clock), .CEA(1'b1), .OCEA(1'b1), .WEA(write), .RSTA(1'b0), .CSA0(1'b0), .CSA1(1'b0), .CSA2(1'b0),
        .CLKB(clock), .CEB(1'b1), .OCEB(1'b1), .WEB(1'b0), .RSTB(1'b0), .CSB0(1'b0), .CSB1(1'b0), .CSB2(1'b0)
    );
endmodule
