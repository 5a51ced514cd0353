// The vendor cells round the `Ecpix5` block.
module shell (
    input wire clock_100mhz,
    input wire uart_rx,
    output wire uart_tx,
    output wire [3:0] red,
    output wire [3:0] green,
    output wire [3:0] blue
);
    wire clock, locked;

    pll #(.DIVIDE(4), .MULTIPLY(5), .VCO_DIVIDE(5)) pll (.reference(clock_100mhz), .clock(clock), .locked(locked));

    top board (
        .clock(clock),
        .locked(locked),
        .uart_rx(uart_rx),
        .uart_tx(uart_tx),
        .red(red),
        .green(green),
        .blue(blue)
    );
endmodule
