use serde::{Deserialize, Serialize};
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PathResult { pub name: String, pub slack_ns: f64 }
pub fn check(_plan: &crate::plan::Plan, _sdf: &str) -> miette::Result<Vec<PathResult>> { Ok(vec![]) }
