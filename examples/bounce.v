// Your own Verilog on a panel: a square that moves over a gradient.
//
//     lvdsgen sim   g150xg03 --source examples/bounce.v
//     lvdsgen build g150xg03 --source examples/bounce.v --board ulx3s-25f
//
// The colour is one register behind x and y, which is the default --latency.

module bounce (
    input wire clock,
    input wire [12:0] x,
    input wire [11:0] y,
    input wire frame_start,
    output reg [7:0] red,
    output reg [7:0] green,
    output reg [7:0] blue
);
    reg [8:0] frames = 0;
    wire [7:0] corner = frames[8] ? ~frames[7:0] : frames[7:0];
    wire [12:0] across = x - {5'd0, corner};
    wire [11:0] down = y - {4'd0, corner};

    always @(posedge clock) begin
        if (frame_start) frames <= frames + 9'd1;
        if (across < 64 && down < 64) {red, green, blue} <= 24'hffffff;
        else {red, green, blue} <= {x[9:2], y[9:2], 8'h80};
    end
endmodule
