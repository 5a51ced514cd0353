// The ECP5's PLL with one output, which is also its feedback.
// The output runs at the input's frequency * MULTIPLY / DIVIDE, and the oscillator at VCO_DIVIDE times that.
// Keep the oscillator within 400 to 800 MHz. The analogue settings are those that Project Trellis's ecppll gives.
module pll #(
    parameter DIVIDE = 1,
    parameter MULTIPLY = 1,
    parameter VCO_DIVIDE = 1
) (
    input wire reference,
    output wire clock,
    output wire locked
);
    (* ICP_CURRENT = "12", LPF_RESISTOR = "8", MFG_ENABLE_FILTEROPAMP = "1", MFG_GMCREF_SEL = "2" *)
    EHXPLLL #(
        .CLKI_DIV(DIVIDE),
        .CLKFB_DIV(MULTIPLY),
        .CLKOP_DIV(VCO_DIVIDE),
        .CLKOP_CPHASE(VCO_DIVIDE / 2),
        .CLKOP_ENABLE("ENABLED"),
        .FEEDBK_PATH("CLKOP")
    ) vendor (
        .CLKI(reference),
        .CLKFB(clock),
        .CLKOP(clock),
        .LOCK(locked),
        .RST(1'b0),
        .STDBY(1'b0),
        .ENCLKOP(1'b0),
        .PLLWAKESYNC(1'b0),
        .PHASESEL0(1'b0),
        .PHASESEL1(1'b0),
        .PHASEDIR(1'b1),
        .PHASESTEP(1'b1),
        .PHASELOADREG(1'b1)
    );
endmodule
