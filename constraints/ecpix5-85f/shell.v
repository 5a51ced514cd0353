// The vendor cells round the `Ecpix5` block.
module shell #(
    // RGMII wants each clock about 2 ns behind its data. These add to the transmit clock and to the receive data,
    // in steps of 25 ps up to 127. They are the delays that LiteX uses on this board.
    parameter TX_DELAY = 80,
    parameter RX_DELAY = 0,
    // For test benches: it skips the PHY's long reset.
    parameter [0:0] FAST_SIMULATION = 0
) (
    input wire clock_100mhz,
    input wire uart_rx,
    output wire uart_tx,
    output wire [3:0] red,
    output wire [3:0] green,
    output wire [3:0] blue,
    output wire phy_reset_n,
    output wire mdc,
    inout wire mdio,
    input wire rx_clock,
    input wire rx_control,
    input wire [3:0] rx_data,
    output wire tx_clock,
    output wire tx_control,
    output wire [3:0] tx_data
);
    wire clock, locked;

    pll #(.DIVIDE(4), .MULTIPLY(5), .VCO_DIVIDE(5)) pll (.reference(clock_100mhz), .clock(clock), .locked(locked));

    // The control pin above the four data pins, as they are at each edge.
    wire [4:0] rx_pins = {rx_control, rx_data};
    wire [4:0] rx_delayed, rx_rising, rx_falling, tx_rising, tx_falling, tx_pins;
    assign {tx_control, tx_data} = tx_pins;

    genvar pin;
    for (pin = 0; pin < 5; pin = pin + 1) begin : rgmii
        DELAYG #(.DEL_MODE("USER_DEFINED"), .DEL_VALUE(RX_DELAY)) delay (.A(rx_pins[pin]), .Z(rx_delayed[pin]));
        IDDRX1F receive (.SCLK(rx_clock), .RST(1'b0), .D(rx_delayed[pin]), .Q0(rx_rising[pin]), .Q1(rx_falling[pin]));
        ODDRX1F transmit (.SCLK(clock), .RST(1'b0), .D0(tx_rising[pin]), .D1(tx_falling[pin]), .Q(tx_pins[pin]));
    end

    wire tx_clock_early;
    ODDRX1F forward_clock (.SCLK(clock), .RST(1'b0), .D0(1'b1), .D1(1'b0), .Q(tx_clock_early));
    DELAYG #(.DEL_MODE("USER_DEFINED"), .DEL_VALUE(TX_DELAY)) delay_clock (.A(tx_clock_early), .Z(tx_clock));

    wire mdio_in, mdio_out, mdio_drive;
    BB mdio_buffer (.B(mdio), .I(mdio_out), .T(!mdio_drive), .O(mdio_in));

    top board (
        .clock(clock),
        .locked(locked),
        .uart_rx(uart_rx),
        .uart_tx(uart_tx),
        .red(red),
        .green(green),
        .blue(blue),
        .fast_simulation(FAST_SIMULATION),
        .phy_reset_n(phy_reset_n),
        .mdc(mdc),
        .mdio_in(mdio_in),
        .mdio_out(mdio_out),
        .mdio_drive(mdio_drive),
        .rx_clock(rx_clock),
        .rx({rx_falling[4], rx_rising[4], rx_falling[3:0], rx_rising[3:0]}),
        .tx({tx_falling[4], tx_rising[4], tx_falling[3:0], tx_rising[3:0]})
    );
endmodule
