//! `chirpwave-bindgen MODULE.wasm OUT_DIR`: wasm-bindgen's generator as a workspace member.
//!
//! Cargo.lock then keeps it at the version of the runtime crate, and it builds in a fraction of
//! the time that wasm-pack and wasm-bindgen-cli take, which also compile an HTTP stack.

use std::error::Error;
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, out_dir] = arguments.as_slice() else {
        return Err("usage: chirpwave-bindgen MODULE.wasm OUT_DIR".into());
    };
    Bindgen::new()
        .input_path(module)
        .out_name("chirpwave")
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_producers_section(true)
        .generate(out_dir)?;
    Ok(())
}
