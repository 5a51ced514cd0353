// Models of the ECP5's block RAM and multiplier, for which yosys has none. They are this project's own, not
// Lattice's, and cover only what the design and yosys use.
`timescale 1ns / 1ps

// The cells have a pin for each bit. These list them, most significant first.
`define PINS3(bus) bus``2, bus``1, bus``0
`define PINS10(bus) bus``9, bus``8, bus``7, bus``6, bus``5, bus``4, bus``3, `PINS3(bus)
`define PINS14(bus) bus``13, bus``12, bus``11, bus``10, `PINS10(bus)
`define PINS18(bus) bus``17, bus``16, bus``15, bus``14, `PINS14(bus)
`define PINS36(bus) bus``35, bus``34, bus``33, bus``32, bus``31, bus``30, bus``29, bus``28, bus``27, \
    bus``26, bus``25, bus``24, bus``23, bus``22, bus``21, bus``20, bus``19, bus``18, `PINS18(bus)

// 2,048 bytes of 9 bits, which start full of noise. A port of up to 4 bits reaches only 8 bits of each byte. At 36
// bits, A only writes and B only reads, and each borrows the other's data pins.
module DP16KD #(
    parameter DATA_WIDTH_A = 18, DATA_WIDTH_B = 18,
    parameter string REGMODE_A = "NOREG", REGMODE_B = "NOREG", WRITEMODE_A = "NORMAL", WRITEMODE_B = "NORMAL",
    parameter string CSDECODE_A = "0b000", CSDECODE_B = "0b000", CLKAMUX = "CLKA", CLKBMUX = "CLKB",
    parameter string RESETMODE = "SYNC", ASYNC_RESET_RELEASE = "SYNC", GSR = "ENABLED"
) (
    input CLKA, CEA, OCEA, WEA, RSTA, `PINS3(CSA), `PINS14(ADA), `PINS18(DIA),
    input CLKB, CEB, OCEB, WEB, RSTB, `PINS3(CSB), `PINS14(ADB), `PINS18(DIB),
    output `PINS18(DOA), `PINS18(DOB)
);
    reg [8:0] bytes[2048];

    localparam SUPPORTED = CLKAMUX == "CLKA" && CLKBMUX == "CLKB" && CSDECODE_A == "0b000" && CSDECODE_B == "0b000";
    always @(posedge CLKA)
        if (!SUPPORTED || RESETMODE != "SYNC" && (RSTA || RSTB)) $fatal(1, "%m is in a mode that the model lacks");

    function [35:0] read(int width, [13:0] address);
        case (width)
            36: read = {bytes[{address[13:5], 2'd3}], bytes[{address[13:5], 2'd2}],
                        bytes[{address[13:5], 2'd1}], bytes[{address[13:5], 2'd0}]};
            18: read = {bytes[{address[13:4], 1'b1}], bytes[{address[13:4], 1'b0}]};
            9: read = bytes[address[13:3]];
            default: read = bytes[address[13:3]] >> (address[2:0] & -width) & (1 << width) - 1;
        endcase
    endfunction

    // At 18 and 36 bits, the lowest address pins enable the bytes.
    `define WRITE(width, address, data) \
        if (width >= 18) begin \
            for (int i = 0; i < width / 9; i++) \
                if (address[i]) bytes[address[13:3] & -(width / 9) | i] <= data[9 * i +: 9]; \
        end else if (width == 9) bytes[address[13:3]] <= data[8:0]; \
        else for (int i = 0; i < width; i++) bytes[address[13:3]][address[2:0] & -width | i] <= data[i];

    wire [13:0] address_a = {`PINS14(ADA)}, address_b = {`PINS14(ADB)};
    wire [35:0] data_a = {`PINS18(DIB), `PINS18(DIA)}, data_b = {`PINS18(DIB)};
    wire write_a = WEA && {`PINS3(CSA)} == 0, write_b = WEB && {`PINS3(CSB)} == 0;
    reg [35:0] latch_a, latch_b, register_a, register_b;

    always @(posedge CLKA) begin
        if (CEA && write_a) begin `WRITE(DATA_WIDTH_A, address_a, data_a) end
        if (CEA && (!write_a || WRITEMODE_A == "READBEFOREWRITE")) latch_a <= read(DATA_WIDTH_A, address_a);
        else if (CEA && WRITEMODE_A == "WRITETHROUGH") latch_a <= data_a;
        if (OCEA) register_a <= latch_a;
        if (RSTA) {latch_a, register_a} <= 0;
    end

    always @(posedge CLKB) begin
        if (CEB && write_b && DATA_WIDTH_A != 36) begin `WRITE(DATA_WIDTH_B, address_b, data_b) end
        if (CEB && (!write_b || WRITEMODE_B == "READBEFOREWRITE")) latch_b <= read(DATA_WIDTH_B, address_b);
        else if (CEB && WRITEMODE_B == "WRITETHROUGH") latch_b <= data_b;
        if (OCEB) register_b <= latch_b;
        if (RSTB) {latch_b, register_b} <= 0;
    end

    wire [35:0] out_a = REGMODE_A == "OUTREG" ? register_a : latch_a;
    wire [35:0] out_b = REGMODE_B == "OUTREG" ? register_b : latch_b;
    wire [17:0] borrowed_a = REGMODE_A == "OUTREG" ? register_b : latch_b;
    assign {`PINS18(DOA)} = DATA_WIDTH_B == 36 ? borrowed_a : out_a[17:0];
    assign {`PINS18(DOB)} = DATA_WIDTH_B == 36 ? out_b[35:18] : out_b[17:0];
endmodule

// Without its registers, as yosys uses it.
module MULT18X18D (input `PINS18(A), `PINS18(B), `PINS18(C), SIGNEDA, SIGNEDB, SOURCEA, SOURCEB, output `PINS36(P));
    wire [35:0] a = {{18{SIGNEDA && A17}}, `PINS18(A)}, b = {{18{SIGNEDB && B17}}, `PINS18(B)};
    assign {`PINS36(P)} = a * b;
endmodule
