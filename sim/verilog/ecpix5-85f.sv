// An ECPIX-5 round its shell. Its PHY says over MDIO that the link is 100 Mbit/s, so that the host has something to
// report, but carries frames at 1 Gbit/s. Once the port has the address 192.0.2.10, it is sent one ARP request.
`timescale 1ns / 1ps

module bench;
    reg clock_100mhz = 0;
    always #5 clock_100mhz = !clock_100mhz;

    wire uart_rx, uart_tx, phy_reset_n, mdc, tx_clock, tx_control;
    wire [3:0] red, green, blue, tx_data;
    tri1 mdio;
    reg rx_clock = 0, rx_control = 0, arp_pending = 0;
    reg [3:0] rx_data = 0;
    shell #(.FAST_SIMULATION(1)) shell (.*);
    serial_host #(12e6) host (.busy(!blue[1] || arp_pending), .board_tx(uart_tx), .board_rx(uart_rx));

    // MDIO. Every register at every address reads as a link that is up, with 100 Mbit/s as the best common mode.
    localparam [16:0] TURNAROUND_AND_DATA = 17'h001e5;
    reg [46:0] heard = 0;
    int to_send = 0;
    always @(posedge mdc) begin
        heard <= {heard, mdio};
        if (heard[45:10] == {32'hffff_ffff, 4'b0110}) to_send <= 17;
        else if (to_send > 0) to_send <= to_send - 1;
    end
    assign mdio = phy_reset_n && to_send > 0 ? TURNAROUND_AND_DATA[to_send - 1] : 1'bz;

    // RGMII. The frames run from the preamble to the FCS.
    localparam BYTES = 72;
    localparam [8 * BYTES - 1:0] REQUEST = {
        64'h55555555_555555d5, 112'hffffffffffff_020000000001_0806, 64'h0001_0800_0604_0001,
        160'h020000000001_c0000201_000000000000_c000020a, 144'h0, 32'hd4ba2c15};
    localparam [8 * BYTES - 1:0] REPLY = {
        64'h55555555_555555d5, 112'h020000000001_0200c000020a_0806, 64'h0001_0800_0604_0002,
        160'h0200c000020a_c000020a_020000000001_c0000201, 144'h0, 32'hb98174e6};

    // The PHY puts its clock 1.2 ns behind its data, as a KSZ9031 does. Between frames it sends the link's status.
    task send(logic control, logic [7:0] data);
        {rx_control, rx_data} = {control, data[3:0]};
        #1.2 rx_clock = 1;
        #2.8 rx_data = data[7:4];
        #1.2 rx_clock = 0;
        #2.8;
    endtask

    initial begin
        do send(0, 8'hdd); while (!phy_reset_n || blue[3]);
        arp_pending = 1;
        repeat (100) send(0, 8'hdd);
        for (int i = BYTES - 1; i >= 0; i--) send(1, REQUEST[8 * i +: 8]);
        repeat (1000) send(0, 8'hdd);
        if (arp_pending) $fatal(1, "the ARP request was not answered");
        forever send(0, 8'hdd);
    end

    // It wants the board's data steady for 1 ns on either side of each edge of the board's clock.
    real changed = 0, sampled = 0;
    always @(tx_control, tx_data) begin
        changed = $realtime;
        if (arp_pending && changed - sampled < 1) $fatal(1, "RGMII hold time of %0.2f ns", changed - sampled);
    end

    reg [8 * BYTES - 1:0] reply = 0;
    always @(edge tx_clock) begin
        sampled = $realtime;
        if (tx_control && arp_pending) begin
            if (sampled - changed < 1) $fatal(1, "RGMII setup time of %0.2f ns", sampled - changed);
            if (tx_clock) reply = {reply, 4'h0, tx_data};
            else reply[7:4] = tx_data;
        end else if (arp_pending && reply != 0) begin
            if (reply != REPLY) $fatal(1, "the ARP reply was %h", reply);
            $display("The ARP request was answered");
            arp_pending = 0;
        end
    end
endmodule
