// A ULX3S round its shell.
`timescale 1ns / 1ps

module bench;
    reg clock_25mhz = 0;
    always #20 clock_25mhz = !clock_25mhz;

    wire uart_rx, uart_tx;
    wire [7:0] led;
    shell shell (.esp32_gpio0(2'b11), .*);
    serial_host #(3e6) host (.busy(led[4]), .board_tx(uart_tx), .board_rx(uart_rx));
endmodule
