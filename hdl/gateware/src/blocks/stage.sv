// A call leaves a Stage once, unchanged, LATENCY clocks after it arrives.
module stage_proof (
    input clock, arrives,
    // All of a Call but `valid`.
    input [344:0] fields_in
);
    localparam LATENCY = 16, SPACING = 16;

    wire leaves;
    wire [344:0] fields_out;
    wire [16:0] step;
    top dut (.clock, .step, .arriving({fields_in, arrives}), .call({fields_out, leaves}));

    // Clocks since the last call, which stop at LONG_AGO.
    localparam LONG_AGO = SPACING + 1;
    reg [4:0] age = LONG_AGO;
    reg [344:0] fields;
    always @(posedge clock)
        if (arrives) {age, fields} <= {5'd1, fields_in};
        else if (age < LONG_AGO) age <= age + 1;

    always @* if (arrives) assume (age >= SPACING);

    always @* begin
        leaves_once: assert (leaves == (age == LATENCY));
        // These two hold for every step, and a stage of another latency differs only in the step that it picks.
        if (age <= SPACING) held_unchanged: assert (fields_out == fields);
        one_step_at_a_time: assert (step == 17'd1 << age);
    end

    always @* back_to_back: cover (leaves && arrives && fields_in != fields_out);
endmodule
