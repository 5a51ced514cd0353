// Models of the ECP5's PLL and I/O cells. They are this project's own, not Lattice's, and cover only what the
// shells use. They show that a shell joins its cells up as the models expect, and nothing about the silicon.
`timescale 1ns / 1ps

// The PLL, with CLKOP as its feedback. It measures one period of its input, and locks 64 cycles later.
module EHXPLLL #(
    parameter CLKI_DIV = 1, CLKFB_DIV = 1, CLKOP_DIV = 1, CLKOP_CPHASE = 0,
    parameter CLKOP_ENABLE = "DISABLED", FEEDBK_PATH = "CLKOP"
) (
    input CLKI, CLKFB, RST, STDBY, ENCLKOP, PLLWAKESYNC, PHASESEL0, PHASESEL1, PHASEDIR, PHASESTEP, PHASELOADREG,
    output reg CLKOP = 0, LOCK = 0
);
    real began, period, vco_mhz;
    initial begin
        @(posedge CLKI) began = $realtime;
        @(posedge CLKI) period = ($realtime - began) * CLKI_DIV / CLKFB_DIV;
        vco_mhz = 1000 / period * CLKOP_DIV;
        if (vco_mhz < 400 || vco_mhz > 800) $fatal(1, "the PLL's oscillator is at %0.1f MHz", vco_mhz);
        if (RST || STDBY || CLKOP_ENABLE != "ENABLED") $fatal(1, "the PLL is switched off");
        forever #(period / 2) CLKOP = !CLKOP;
    end

    int cycles = 0;
    always @(posedge CLKFB) if (cycles == 64) LOCK <= 1; else cycles <= cycles + 1;
endmodule

// A delay of DEL_VALUE steps of 25 ps, which must be less than the time between changes.
module DELAYG #(parameter DEL_MODE = "USER_DEFINED", DEL_VALUE = 0) (input A, output reg Z);
    if (DEL_VALUE == 0) always_comb Z = A;
    else always @(A) #(DEL_VALUE * 0.025) Z = A;
endmodule

// Q0 is D at a rising edge, and Q1 is D at the falling edge after it. Both appear at the next rising edge.
module IDDRX1F (input SCLK, RST, D, output reg Q0, Q1);
    reg rising, falling;
    always @(negedge SCLK) falling <= D;
    always @(posedge SCLK) {rising, Q0, Q1} <= RST ? 0 : {D, rising, falling};
endmodule

// D0 and D1 are taken at a rising edge. Q is D0 from the next rising edge, and D1 from the falling edge after that.
module ODDRX1F (input SCLK, RST, D0, D1, output reg Q);
    reg first, second, waiting;
    always @(edge SCLK)
        if (SCLK) {first, second, waiting, Q} <= RST ? 0 : {D0, D1, second, first};
        else Q <= waiting;
endmodule

// A bidirectional pin, which is driven while T is low.
module BB (input I, T, output O, inout B);
    assign B = T ? 1'bz : I;
    assign O = B;
endmodule
