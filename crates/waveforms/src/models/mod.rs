//! The list of models. Each has a folder, and a struct of its settings that bears its name.

pub mod nrtidal;
pub mod nrtidalv3;
pub mod phenomd;
pub mod phenompv2;
pub mod phenomt;
pub mod phenomxas;
pub mod phenomxhm;
pub mod phenomxp;
pub mod pn;
pub mod taylorf2;

crate::model::list_of_models! {
    frequency_domain: [
        phenomd::IMRPhenomD,
        phenomxas::IMRPhenomXAS,
        phenomxhm::IMRPhenomXHM,
        nrtidal::IMRPhenomD_NRTidalv2,
        taylorf2::TaylorF2,
        phenomxp::IMRPhenomXP,
        phenomxp::IMRPhenomXPHM,
        phenompv2::IMRPhenomPv2,
        nrtidalv3::IMRPhenomXAS_NRTidalv3,
        nrtidalv3::IMRPhenomXP_NRTidalv3,
    ]
    time_domain: [
        phenomt::IMRPhenomTHM,
        pn::PostNewtonian,
    ]
}
