// Behaviour of the ECP5's logic and memory cells, as far as yosys's netlists of a design use them.

module LUT4 #(parameter [15:0] INIT = 0) (input A, B, C, D, output Z);
    assign Z = INIT[{D, C, B, A}];
endmodule

module PFUMX (input ALUT, BLUT, C0, output Z);
    assign Z = C0 ? ALUT : BLUT;
endmodule

module L6MUX21 (input D0, D1, SD, output Z);
    assign Z = SD ? D1 : D0;
endmodule

// Two bits of a carry chain. Each table says whether the carry passes, and its first four entries
// what the carry is otherwise. INJECT1 cuts off the carry in and those entries.
module CCU2C #(parameter [15:0] INIT0 = 0, INIT1 = 0, parameter INJECT1_0 = "YES", INJECT1_1 = "YES") (
    input CIN, A0, B0, C0, D0, A1, B1, C1, D1,
    output S0, S1, COUT
);
    wire passes0 = INIT0[{D0, C0, B0, A0}], passes1 = INIT1[{D1, C1, B1, A1}];
    wire middle = passes0 ? CIN : INIT0[{2'b00, B0, A0}] && INJECT1_0 == "NO";
    assign COUT = passes1 ? middle : INIT1[{2'b00, B1, A1}] && INJECT1_1 == "NO";
    assign S0 = passes0 ^ (CIN && INJECT1_0 == "NO");
    assign S1 = passes1 ^ (middle && INJECT1_1 == "NO");
endmodule

module TRELLIS_FF #(
    parameter GSR = "ENABLED", CLKMUX = "CLK", LSRMUX = "LSR", SRMODE = "LSR_OVER_CE", REGSET = "RESET", LSRMODE = "LSR",
    parameter [127:0] CEMUX = "1"
) (
    input CLK, LSR, CE, DI, M,
    output reg Q = REGSET == "SET"
);
    wire enable = CEMUX == "CE" ? CE : CEMUX == "INV" ? !CE : CEMUX != "0";
    wire reset = LSRMUX == "INV" ? !LSR : LSR;
    wire next = reset ? REGSET == "SET" : enable ? DI : Q;
    if (SRMODE == "ASYNC") always @(posedge (CLK ^ (CLKMUX == "INV")) or posedge reset) Q <= reset ? REGSET == "SET" : enable ? DI : Q;
    else if (CLKMUX == "INV") always @(negedge CLK) Q <= next;
    else always @(posedge CLK) Q <= next;
endmodule

module TRELLIS_DPR16X4 #(parameter WCKMUX = "WCK", WREMUX = "WRE", parameter [63:0] INITVAL = 0) (
    input WCK, WRE,
    input [3:0] DI, WAD, RAD,
    output [3:0] DO
);
    reg [63:0] cells = INITVAL;
    wire writes = WREMUX == "INV" ? !WRE : WRE;
    if (WCKMUX == "INV") always @(negedge WCK) begin if (writes) cells[4 * WAD +: 4] <= DI; end
    else always @(posedge WCK) if (writes) cells[4 * WAD +: 4] <= DI;
    assign DO = cells[4 * RAD +: 4];
endmodule
