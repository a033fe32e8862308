//! One vocabulary of parameters, its spellings and its domain.
//!
//! A source crosses the wasm boundary as a [`Row`] with a slot for every [`Parameter`], and a
//! [`ParameterSet`] says which slots the caller filled. A [`Layout`] is that set, checked once
//! against what a model needs; it then reads any number of rows.

mod fault;
mod layout;
mod spin_angles;
mod spins;
mod tides;
mod vocabulary;

pub use fault::Fault;
pub use layout::Layout;
pub use spin_angles::{Orbit, SpinAngles};
pub use tides::Tides;
pub use vocabulary::{Parameter, ParameterSet, Role, Row, gather};
