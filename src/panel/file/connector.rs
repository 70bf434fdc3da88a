//! The `[[connector]]` tables, from which the wiring guide is drawn.

use miette::Result;
use serde::Deserialize;

use super::Reader;
use crate::fpd_link::Lane;
use crate::input::{choose, one_line};
use crate::panel::{Connector, ConnectorPin};

const OTHER_SIGNALS: [&str; 14] = [
    "vdd",
    "gnd",
    "nc",
    "sel68",
    "scan",
    "edid_vdd",
    "ddc_scl",
    "ddc_sda",
    "bl_supply",
    "bl_gnd",
    "bl_en",
    "bl_pwm",
    "lamp_high",
    "lamp_low",
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ConnectorTable {
    name: String,
    #[serde(default)]
    part: String,
    #[serde(default)]
    mates_with: String,
    pins: Vec<PinRow>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PinRow {
    pin: usize,
    label: String,
    signal: String,
}

impl Reader<'_> {
    pub(super) fn connectors(&self, tables: &[ConnectorTable]) -> Result<Vec<Connector>> {
        let legs: Vec<String> = Lane::known()
            .iter()
            .flat_map(|lane| [format!("{lane}_p"), format!("{lane}_n")])
            .collect();
        let mut signals: Vec<&str> = legs.iter().map(String::as_str).collect();
        signals.extend(OTHER_SIGNALS);
        let mut used_legs: Vec<&str> = Vec::new();
        let mut connectors: Vec<Connector> = Vec::new();
        for (number, table) in tables.iter().enumerate() {
            let mut rows: Vec<(usize, &PinRow)> = table.pins.iter().enumerate().collect();
            rows.sort_by_key(|(_, row)| row.pin);
            let mut pins: Vec<ConnectorPin> = Vec::new();
            for (index, row) in rows {
                let error = |key: &str, message: String| {
                    self.error(&format!("connector.{number}.pins.{index}.{key}"), message)
                };
                let expected: usize = pins.len() + 1;
                if row.pin != expected {
                    let message: String = format!(
                        "found pin {} where pin {expected} is due; list each pin once, with \
                         signal \"nc\" for an unused one",
                        row.pin
                    );
                    return Err(error("pin", message));
                }
                let signal: &str = choose(&row.signal, &signals).map_err(|m| error("signal", m))?;
                if used_legs.contains(&signal) {
                    return Err(error("signal", format!("{signal} is on two pins")));
                }
                if !OTHER_SIGNALS.contains(&signal) {
                    used_legs.push(signal);
                }
                pins.push(ConnectorPin {
                    label: one_line(&row.label),
                    signal: signal.to_owned(),
                });
            }
            connectors.push(Connector {
                name: one_line(&table.name).to_lowercase(),
                part: one_line(&table.part),
                mates_with: one_line(&table.mates_with),
                pins,
            });
        }
        Ok(connectors)
    }
}
