//! The crate `jsonschema`, for engine_shim.c to call.

use jsonschema::json::Jsonb;
use jsonschema::Validator;
use std::slice;

/// Compiles a schema's text. Returns null if the crate refuses it.
///
/// # Safety
/// `text` must point at `length` bytes.
#[no_mangle]
pub unsafe extern "C" fn validator_new(
    text: *const u8,
    length: usize,
    assert_formats: bool,
) -> Option<Box<Validator<Jsonb>>> {
    let schema = serde_json::from_slice(slice::from_raw_parts(text, length)).ok()?;
    let options = jsonschema::options_for::<Jsonb>().should_validate_formats(assert_formats);
    options.build(&schema).ok().map(Box::new)
}

#[no_mangle]
pub extern "C" fn validator_free(validator: Option<Box<Validator<Jsonb>>>) {
    drop(validator);
}

/// # Safety
/// `container` must point at the `length` bytes of a jsonb after its varlena header.
#[no_mangle]
pub unsafe extern "C" fn validator_accepts(
    validator: &Validator<Jsonb>,
    container: *const u8,
    length: usize,
) -> bool {
    validator.is_valid(Jsonb::root(slice::from_raw_parts(container, length)))
}
