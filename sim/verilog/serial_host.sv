// The host at the far end of a board's UART pins. Its bit time is its own, so it checks the board's clock too.
`timescale 1ns / 1ps

module serial_host #(parameter real BAUD = 1) (input busy, board_tx, output reg board_rx = 1);
    import "DPI-C" function int from_host(int idle);
    import "DPI-C" function void to_host(byte data);

    localparam real BIT = 1e9 / BAUD;
    // Longer than any pause in the board's work, in bit times.
    localparam QUIET = 200;

    int quiet = 0, next;
    initial forever begin
        next = from_host(quiet >= QUIET);
        if (next >= 0) for (int i = 0; i < 10; i++) begin
            board_rx = i == 0 ? 0 : i == 9 || next[i - 1];
            #BIT quiet = 0;
        end
        else #BIT quiet = busy || !board_tx ? 0 : quiet + 1;
    end

    byte data;
    initial forever begin
        @(negedge board_tx) #(BIT / 2);
        for (int i = 0; i < 8; i++) #BIT data[i] = board_tx;
        #BIT if (board_tx) to_host(data);
    end
endmodule
