// The vendor cells round the `Ulx3s` block.
module shell (
    input wire clock_25mhz,
    input wire uart_rx,
    output wire uart_tx,
    output wire [7:0] led,
    // Not used by the design. They are ports so that pins.lpf can pull them up.
    input wire [1:0] esp32_gpio0
);
    wire clock, locked;

    pll #(.DIVIDE(1), .MULTIPLY(3), .VCO_DIVIDE(8)) pll (.reference(clock_25mhz), .clock(clock), .locked(locked));

    top board (.clock(clock), .locked(locked), .uart_rx(uart_rx), .uart_tx(uart_tx), .led(led));
endmodule
