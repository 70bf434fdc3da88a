//! Names of the pairs: a link is one clock lane and three or four data lanes.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Data(usize),
    Clock,
}

/// One pair. Link 0 carries the leftmost pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lane {
    pub link: usize,
    pub role: Role,
}

impl Lane {
    /// The lanes of a design, link by link, in the order of most panel connectors.
    pub fn all(links: usize, data_lanes: usize) -> Vec<Lane> {
        use Role::{Clock, Data};
        let roles: [Role; 5] = [Data(0), Data(1), Data(2), Clock, Data(3)];
        (0..links)
            .flat_map(|link| {
                roles[..=data_lanes]
                    .iter()
                    .map(move |&role| Lane { link, role })
                    .collect::<Vec<Lane>>()
            })
            .collect()
    }

    /// Which of a board's pairs it takes. The fourth data lanes come after all the others, so
    /// that a change of depth moves no wire.
    pub fn pair_index(self, links: usize) -> usize {
        match self.role {
            Role::Data(3) => 4 * links + self.link,
            Role::Data(index) => 4 * self.link + index,
            Role::Clock => 4 * self.link + 3,
        }
    }

    /// The lane that prints as `name`, in any letter case.
    pub fn from_name(name: &str) -> Option<Lane> {
        Lane::all(2, 4)
            .into_iter()
            .find(|lane| lane.to_string().eq_ignore_ascii_case(name))
    }
}

impl fmt::Display for Lane {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.role {
            Role::Data(index) => write!(f, "link{}_d{index}", self.link),
            Role::Clock => write!(f, "link{}_clk", self.link),
        }
    }
}
