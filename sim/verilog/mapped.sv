// The core as yosys has mapped it, with the host on its link's byte ports. `+fault` turns the planted fault on.
`timescale 1ns / 1ps

module bench;
    import "DPI-C" function int from_host(int idle);
    import "DPI-C" function void to_host(byte data);

    // Longer than any pause in the link's work, in clocks.
    localparam QUIET = 64;

    reg clock = 0, reset = 1;
    always #4 clock = !clock;

    // A byte, `last` and `valid`, from bit 0.
    reg [9:0] received = 0;
    wire [9:0] sent;
    wire received_room;
    wire [7:0] status;
    wire link_idle = status[0];
    top core (
        .clock, .reset, .received, .received_room, .sent, .sent_ready(1'b1), .status,
        .requests(0), .verdicts_ready(1'b1), .ring_in(0), .fault($test$plusargs("fault") != 0)
    );

    int quiet = 0, next;
    always @(posedge clock) begin
        // Not a `?`, on whose unchosen side Verilator still calls the function.
        next = -1;
        if (received_room && !reset) next = from_host(quiet >= QUIET);
        reset <= 0;
        received <= {next >= 0, 1'b0, next[7:0]};
        if (sent[9]) to_host(sent[7:0]);
        quiet <= next >= 0 || !link_idle ? 0 : quiet + 1;
    end
endmodule
