//! What would be a trap: memory that runs out, and a panic.
//!
//! Neither can unwind, so this instance's state is beyond repair. JavaScript replaces the instance
//! and throws a `ChirpwaveError` through the abandoned frames.

use std::alloc::{GlobalAlloc, Layout, System};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "../dist/errors.js")]
extern "C" {
    #[wasm_bindgen(js_name = throwOutOfMemory)]
    fn throw_out_of_memory(bytes: usize);

    #[wasm_bindgen(js_name = throwPanic)]
    fn throw_panic(message: &str);
}

struct Reporting;

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

fn checked(pointer: *mut u8, bytes: usize) -> *mut u8 {
    if pointer.is_null() {
        throw_out_of_memory(bytes);
    }
    pointer
}

// SAFETY: every call goes to `System` unchanged. After a throw, no code of this instance runs again.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(pointer, layout, size) }, size)
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[wasm_bindgen(start, private)]
fn report_panics() {
    std::panic::set_hook(Box::new(|panic| throw_panic(&panic.to_string())));
}
