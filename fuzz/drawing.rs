//! From any bytes to a geometry.
#![no_main]

use igabem::{Context, Geometry, Sketch};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut sketch = Sketch::new();
    // Blocks may rightly expand to millions of curves, which would only slow the search.
    if sketch.parse_dxf(bytes, None).is_ok() && sketch.curve_count() < 2000 {
        assert!(sketch.notices().iter().all(|notice| notice.count > 0 && !notice.to_string().contains('\n')));
        let context = Context::new(1, 200 << 20).unwrap();
        if let Ok(geometry) = Geometry::new(&context, &sketch, 0.0) {
            assert!(geometry.length() > 0.0 && geometry.length().is_finite() && geometry.area().is_finite());
        }
    }
});
