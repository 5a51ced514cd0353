// NodeSearch picks the first child whose limit an SSI does not exceed, or else the last.
module node_proof (
    input clock,
    // The SSI and the limits are cut to 6 bits, which the solver can finish.
    input [5:0] short_ssi,
    input [7*6-1:0] short_limits
);
    wire [23:0] ssi = short_ssi;
    wire [7*24-1:0] limits;
    for (genvar n = 0; n < 7; n++) assign limits[24*n+:24] = short_limits[6*n+:6];
    wire [2:0] child;
    top dut (.clock, .ssi, .limits, .child);

    reg [2:0] wanted;
    always @* begin
        wanted = 7;
        for (int n = 6; n >= 0; n--) if (ssi <= limits[24*n+:24]) wanted = n;
        for (int n = 0; n < 6; n++) assume (limits[24*n+:24] <= limits[24*(n+1)+:24]);
    end

    reg started = 0;
    reg [2:0] due;
    always @(posedge clock) {started, due} <= {1'b1, wanted};
    always @* if (started) begin
        right_child: assert (child == due);
        first_child: cover (child == 0);
        last_child: cover (child == 7);
    end
endmodule
