// StringSearch gives each number the ruling of the last string that fits it, among two halves of two strings.
module strings_proof (
    input clock,
    input [31:0] international_prefix,
    input [2*73-1:0] half,
    input [67:0] identity, external,
    input irregular
);
    localparam PASS = 0, BAR = 1, ASK_HOST = 2, ANY = 4'he;

    wire [1:0] on_identity, on_external;
    top dut (.clock, .international_prefix, .half, .identity, .external({irregular, external}), .on_identity, .on_external);

    function automatic fits(input [67:0] pattern, input [67:0] number, input integer digits);
        fits = 1;
        for (int n = 0; n < digits; n++)
            if (pattern[4*n+:4] != ANY && pattern[4*n+:4] != number[4*n+:4]) fits = 0;
    endfunction

    // What this half says of each number, with a bit above it that is set if it says anything.
    wire foreign = fits(international_prefix, external[67:36], 8);
    reg [2:0] of_identity, of_external;
    reg [67:0] pattern;
    reg [1:0] ruling;
    reg national_only, for_tetra, for_external;
    always @* begin
        {of_identity, of_external} = 0;
        for (int n = 0; n < 2; n++) begin
            {pattern, ruling, national_only, for_tetra, for_external} = half[73*n+:73];
            if (for_tetra && fits(pattern, identity, 17)) of_identity = {1'b1, ruling};
            if (for_external && fits(pattern, external, 17) && !(national_only && foreign)) of_external = {1'b1, ruling};
            if (for_external && irregular) of_external = {1'b1, 2'(ASK_HOST)};
        end
    end

    // The second half came three clocks ago, and the first four.
    reg [3:0] started = 0;
    reg [11:0] identities, externals;
    always @(posedge clock) begin
        started <= {started, 1'b1};
        identities <= {identities, of_identity};
        externals <= {externals, of_external};
    end
    function automatic [1:0] of_list(input [2:0] first, input [2:0] second);
        of_list = second[2] ? second[1:0] : first[2] ? first[1:0] : PASS;
    endfunction
    always @* if (started[3]) begin
        identity_ruling: assert (on_identity == of_list(identities[11:9], identities[8:6]));
        external_ruling: assert (on_external == of_list(externals[11:9], externals[8:6]));
        exception_after_a_bar: cover (externals[11:9] == {1'b1, 2'(BAR)} && on_external == PASS);
        one_number_barred: cover (on_identity == BAR && on_external == PASS);
    end
endmodule
