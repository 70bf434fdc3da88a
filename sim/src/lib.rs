//! A virtual LVDS panel that sees only pins.
