//! The list of models. Each has a folder, and a struct of its settings that bears its name.

pub mod nrtidal;
pub mod phenomd;
pub mod phenomt;
pub mod phenomxas;
pub mod pn;
pub mod taylorf2;

crate::model::list_of_models! {
    frequency_domain: [
        phenomd::IMRPhenomD,
        phenomxas::IMRPhenomXAS,
        nrtidal::IMRPhenomD_NRTidalv2,
        taylorf2::TaylorF2,
    ]
    time_domain: [
        phenomt::IMRPhenomTHM,
        pn::PostNewtonian,
    ]
}
