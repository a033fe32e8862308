//! `chirpwave-bindgen MODULE.wasm OUT_DIR`: wasm-bindgen's generator as a workspace member.
//!
//! Cargo.lock then keeps it at the version of the runtime crate, and it builds in a fraction of
//! the time that wasm-pack and wasm-bindgen-cli take, which also compile an HTTP stack.

use std::{error::Error, fs, path::Path};
use wasm_bindgen_cli_support::Bindgen;

/// An object outlives its instance when memory runs out. Using it must throw our kind of error, and
/// neither freeing it nor the clean-up after a failed call may touch the new instance.
const AMENDMENTS: [(&str, &str); 4] = [
    ("import { errorFromWasm,", "import { endedInstance, errorFromWasm, lostWorkError,"),
    ("} catch (e) {\n", "} catch (e) {\n            if (endedInstance(e)) throw e;\n"),
    ("new Error('Invalid stale object from previous Wasm instance')", "lostWorkError()"),
    (
        "    free() {\n",
        "    free() {\n        if (this.__wbg_inst !== __wbg_instance_id) return;\n",
    ),
];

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
        .reset_state_function(true)
        .generate(out_dir)?;
    let glue = Path::new(out_dir).join("chirpwave.js");
    let mut text = fs::read_to_string(&glue)?;
    for (generated, wanted) in AMENDMENTS {
        if !text.contains(generated) {
            return Err(format!("wasm-bindgen no longer writes `{generated}`").into());
        }
        text = text.replace(generated, wanted);
    }
    fs::write(glue, text)?;
    Ok(())
}
