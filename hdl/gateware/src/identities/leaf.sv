// LeafSearch finds the entry that covers an SSI, or says that none does. An entry covers its key, and if it extends,
// all that lies above the key before it.
module leaf_proof (
    input clock,
    // The SSI and the keys are cut to 6 bits, which the solver can finish.
    input [5:0] short_ssi,
    input [32*6-1:0] short_keys,
    input [31:0] extending,
    // The entries in use. The others are zero.
    input [5:0] count
);
    wire [23:0] ssi = short_ssi;
    wire [32*24-1:0] keys;
    for (genvar n = 0; n < 32; n++) assign keys[24*n+:24] = short_keys[6*n+:6];
    wire [4:0] place;
    wire covers;
    top dut (.clock, .ssi, .leaf({extending, keys}), .entry({covers, place}));

    // The keys ascend, so the SSI is within each that follows one it is within. Assuming just that admits more leaves,
    // and spares the solver a chain of 32 inequalities.
    wire [31:0] in_reach, covering;
    for (genvar n = 0; n < 32; n++) begin : entries
        wire [23:0] key = keys[24*n+:24];
        wire above_previous = n == 0 || !in_reach[n == 0 ? 0 : n-1];
        assign in_reach[n] = ssi <= key;
        assign covering[n] = n < count && above_previous && (ssi == key || extending[n] && in_reach[n]);
        always @* begin
            if (n >= count) assume (key == 0 && !extending[n]);
            else if (!above_previous) assume (in_reach[n]);
        end
    end
    always @* assume (count >= 1 && count <= 32);

    reg [1:0] started = 0;
    reg [31:0] soon, due;
    always @(posedge clock) {started, due, soon} <= {started[0], 1'b1, soon, covering};
    always @* if (started[1]) begin
        finds_any: assert (covers == (due != 0));
        if (covers) finds_the_one: assert (due == 32'd1 << place);
        in_the_last_place: cover (covers && place == 31);
        in_a_gap: cover (!covers && place == 7);
    end

    // Invariants, which part the comparisons from the choice among them.
    (* hierconn *) wire [31:0] \dut.within_key$q ;
    (* hierconn *) wire [31:0] \dut.would_cover$q ;
    reg [31:0] reached;
    always @(posedge clock) reached <= in_reach;
    always @* if (started[0]) begin
        assert (\dut.within_key$q == reached);
        assert ((reached & ~(reached << 1) & \dut.would_cover$q ) == soon);
    end
endmodule
