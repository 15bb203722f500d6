//! How much of a decimal comes back.

use smartgen_devices::stored::Value;
use smartgen_devices::value::Decimal;

#[test]
fn json_keeps_15_digits_and_no_final_zeros_and_a_binary_format_keeps_all() {
    for (digits, decimals, from_json) in [
        (1250, 2, "12.5"),
        (999_999_999_999_999, 9, "999999.999999999"),
        (i64::MAX, 0, "9223372036854775807"),
        (100_000_000_000_000_001, 9, "100000000.0"),
    ] {
        let value = Value::Number(Decimal::new(digits, decimals));
        let json = serde_json::to_string(&value).unwrap();
        assert_eq!(
            serde_json::from_str::<Value>(&json).unwrap().to_string(),
            from_json
        );
        let mut room = [0; 16];
        let bytes = postcard::to_slice(&value, &mut room).unwrap();
        assert_eq!(postcard::from_bytes::<Value>(bytes).unwrap(), value);
    }
}
