//! What several models share.

pub mod constants;
pub mod fit;
pub(crate) mod phenom;
pub(crate) mod post_newtonian;
pub mod precession;
pub mod quasinormal;
pub mod remnant;
pub mod spherical_harmonics;
