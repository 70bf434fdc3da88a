module EHXPLLL #(parameter FEEDBK_PATH = "", PLLRST_ENA = "", CLKI_DIV = 1, CLKFB_DIV = 1, CLKOP_ENABLE = "", CLKOP_DIV = 1,
    CLKOP_CPHASE = 0, CLKOS_ENABLE = "", CLKOS_DIV = 1, CLKOS_CPHASE = 0)
    (input CLKI, CLKFB, RST, STDBY, output CLKOP, CLKOS, LOCK);
endmodule
module ECLKBRIDGECS (input CLK0, SEL, output ECSOUT);
endmodule
module ECLKSYNCB (input ECLKI, STOP, output ECLKO);
endmodule
module CLKDIVF #(parameter DIV = "") (input CLKI, RST, ALIGNWD, output CDIVX);
endmodule
module DCCA (input CLKI, CE, output CLKO);
endmodule
module ODDR71B (input D0, D1, D2, D3, D4, D5, D6, ECLK, SCLK, RST, output Q);
endmodule
module ODDRX1F (input D0, D1, SCLK, RST, output Q);
endmodule
module OBZ (input I, T, output O);
endmodule
module TRELLIS_FF #(parameter GSR = "", CEMUX = "", REGSET = "") (input CLK, LSR, DI, output Q);
endmodule
